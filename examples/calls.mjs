// Prints each call and message. Waits for the daemon, and resumes without loss after a reconnect.
//   node calls.mjs [ADDRESS]
import { DibitClient } from "dibit";

const client = new DibitClient(process.argv[2], { events: ["call.end", "message"], token: process.env.DIBIT_TOKEN });

client.on("status", (status) => status.state === "reconnecting" && console.error(status.error.message));
client.on("gap", ({ reason }) => console.error(`Some events may have been missed (${reason}).`));

for await (const event of client) {
  const parties = `${event.channel}: ${event.source} to ${event.destination}`;
  if (event.type === "call.end") console.log(`${parties}, ${event.duration.toFixed(1)} s`);
  // Message text is untrusted. Quoting it keeps escape sequences from reaching the terminal.
  if (event.type === "message") console.log(`${parties}, ${JSON.stringify(event.text)}`);
}
