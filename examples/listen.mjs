// Writes the audio of one talkgroup to standard output.
//   node listen.mjs TALKGROUP [ADDRESS] | aplay -r 8000 -f S16_LE
import { DibitClient } from "dibit";

const [talkgroup, address] = process.argv.slice(2);
if (!/^\d+$/.test(talkgroup)) {
  console.error("Usage: node listen.mjs TALKGROUP [ADDRESS] | aplay -r 8000 -f S16_LE");
  process.exit(1);
}
const filters = { events: ["audio"], destination: [Number(talkgroup)] };
const client = new DibitClient(address, { ...filters, token: process.env.DIBIT_TOKEN });

// The player has exited.
process.stdout.on("error", () => client.close());
client.on("audio", ({ samples }) => process.stdout.write(Buffer.from(samples.slice().buffer)));
