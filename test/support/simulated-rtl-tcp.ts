import { once } from "node:events";
import { createServer } from "node:net";
import { setImmediate as nextTurn } from "node:timers/promises";
import { onTestFinished } from "vitest";
import { GAINS } from "../../src/simulator/tuner.js";

const R820T = 5;

/** By rtl_tcp's command number. The tuner's AGC is modelled as full gain. */
const COMMANDS = {
  1: (center) => ({ center }),
  2: (rate) => ({ rate }),
  3: (manual) => (manual ? {} : { gain: GAINS.at(-1) }),
  4: (tenths) => ({ gain: tenths / 10 }),
  5: (correction) => ({ correction }),
  13: (index) => ({ gain: GAINS[index] }),
};

async function serve(socket, tuner) {
  const stream = tuner.stream({ realTime: true });
  let unread = Buffer.alloc(0);
  socket.on("error", () => {}).on("close", stream.close);
  socket.on("data", (chunk) => {
    for (unread = Buffer.concat([unread, chunk]); unread.length >= 5; unread = unread.subarray(5))
      tuner.command(COMMANDS[unread[0]]?.(unread.readInt32BE(1)) ?? {});
  });
  socket.write(Buffer.from([...Buffer.from("RTL0"), 0, 0, 0, R820T, 0, 0, 0, GAINS.length]));
  for await (const { samples } of stream.blocks) {
    socket.write(samples);
    // A tuner that has fallen behind never sleeps, and would not read its commands until it had caught up.
    await nextTurn();
  }
}

/** Serves a SimulatedTuner in real time, and returns the port. Its time stands still while no client is connected. */
export async function serveRtlTcp(tuner) {
  const sockets = [];
  const server = createServer((socket) => sockets.push(socket) && serve(socket, tuner)).listen(0, "127.0.0.1");
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  await once(server, "listening");
  return server.address().port;
}
