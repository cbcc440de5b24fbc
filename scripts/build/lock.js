import { createHash } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inRoot } from "./checkout.js";

/** A socket, unlike a file, tells when its owner has died. */
const SOCKET = join(
  tmpdir(),
  `dibit-build-${createHash("sha256").update(`${process.getuid?.()} ${inRoot()}`).digest("hex").slice(0, 16)}`,
);

/** Resolves once the socket's owner has finished, or has been found dead. */
async function otherBuild() {
  const socket = connect(SOCKET).resume();
  const waiting = setTimeout(() => console.error("Waiting for another build in this folder ..."), 1000);
  await once(socket, "close").catch(({ code }) => code === "ECONNREFUSED" && rmSync(SOCKET, { force: true }));
  clearTimeout(waiting);
}

/**
 * Lets one build run at a time in a checkout. Where no socket can be made, it just runs.
 * @param {() => Promise<void>} work
 */
export async function alone(work) {
  /** @type {import("node:net").Socket[]} */
  const waiting = [];
  const server = createServer((socket) => waiting.push(socket.on("error", () => {})));
  const isTaken = () =>
    once(server.listen(SOCKET), "listening").then(
      () => false,
      ({ code }) => code === "EADDRINUSE",
    );
  while (await isTaken()) await otherBuild();
  try {
    await work();
  } finally {
    server.close();
    for (const socket of waiting) socket.destroy();
  }
}
