// Prints each call and message. It waits for the daemon, and carries on where it was after a lost connection.
//   node calls.mjs [ADDRESS]
import { DibitClient } from "dibit";

const client = new DibitClient(process.argv[2], { events: ["call.end", "message"], token: process.env.DIBIT_TOKEN });

for await (const event of client) {
  const parties = `${event.channel}: ${event.source} to ${event.destination}`;
  if (event.type === "call.end") console.log(`${parties}, ${event.duration.toFixed(1)} s`);
  // A text comes from a stranger: quoted, its escape characters do not reach the terminal.
  if (event.type === "message") console.log(`${parties}, ${JSON.stringify(event.text)}`);
}
