/** Plays a band to `dibit run` in real time, from an rtl_tcp server, with every call recorded. */
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { DibitEvent } from "../../src/events/index.js";
import { scratch, serve } from "../command.js";
import { WatchedProcess } from "../process.js";
import { type Band, CENTER } from "../recordings.js";

const CHUNK_MS = 2;
const SECONDS = 30;

async function stream(socket: Socket, { samples, rate }: Band, sentAt: number[]): Promise<void> {
  const chunkBytes = (2 * rate * CHUNK_MS) / 1000;
  socket.setNoDelay().resume().write(Buffer.from("RTL0\0\0\0\x05\0\0\0\x1d", "latin1"));
  const began = performance.now();
  for (let chunk = 0; chunk * CHUNK_MS < 1000 * SECONDS; chunk++) {
    while (performance.now() < began + (chunk + 1) * CHUNK_MS) await sleep(1);
    const from = (chunk * chunkBytes) % samples.length;
    sentAt.push(performance.now());
    socket.write(samples.subarray(from, from + chunkBytes));
  }
}

/** `onEvent` also gets the milliseconds since the sample at the event's `streamTime` was sent. */
export async function playLive(
  band: Band,
  events: string,
  onEvent: (event: DibitEvent, delay: number) => void,
): Promise<{ cores: number; megabytes: number }> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const connected = once(server, "connection");
  const channels = band.offsets.map((offset) => ({ frequency: CENTER + offset }));
  const { port } = server.address() as AddressInfo;
  const sources = [{ type: "rtl_tcp", port, center: CENTER, rate: band.rate, channels }];

  const sentAt: number[] = [];
  const served = await serve({ sources, recordings: { path: scratch("calls") } }, events, (event) => {
    const chunk = "streamTime" in event ? Math.floor((1000 * event.streamTime) / CHUNK_MS) : sentAt.length - 1;
    onEvent(event, performance.now() - sentAt[chunk]);
  });
  const [socket] = (await connected) as [Socket];
  const dibit = new WatchedProcess(served.daemon.pid);
  const before = dibit.cpuSeconds;
  await stream(
    socket.on("error", () => {}),
    band,
    sentAt,
  );
  const used = { cores: (dibit.cpuSeconds - before) / SECONDS, megabytes: dibit.megabytes };
  await served.stop();
  server.close();
  return used;
}
