import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

export const RATE = 240_000;

/** An rtl_tcp server that sends what the test gives it. */
export async function tuner(name) {
  const sockets = [];
  const server = createServer((socket) => {
    socket.on("error", () => {}).resume();
    socket.write(Buffer.from("RTL0\0\0\0\x05\0\0\0\x1d", "latin1"));
    sockets.push(socket);
  }).listen(0, "127.0.0.1");
  onTestFinished(() => void server.close());
  await once(server, "listening");
  const channels = [{ name: `${name}-town`, frequency: "439.05 MHz" }];
  return {
    sockets,
    source: { name, type: "rtl_tcp", port: server.address().port, rate: RATE, center: 439e6, channels },
  };
}
