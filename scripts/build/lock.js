import { createHash } from "node:crypto";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inRoot } from "./checkout.js";

/** A socket, unlike a file, tells when its owner has died. */
const SOCKET = join(
  tmpdir(),
  `dibit-build-${createHash("sha256").update(`${process.getuid?.()} ${inRoot()}`).digest("hex").slice(0, 16)}`,
);

/** Waits until the socket's owner has finished. False if it has none. */
async function waitForOwner() {
  const notice = setTimeout(() => console.error("Waiting for another build in this folder ..."), 1000);
  const failure = await once(connect(SOCKET).resume(), "close").then(
    () => null,
    ({ code }) => code,
  );
  clearTimeout(notice);
  return failure === null || failure === "ECONNRESET";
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
  let removed = false;
  while (await isTaken()) {
    if (await waitForOwner()) continue;
    if (removed) break;
    await rm(SOCKET).catch(() => {});
    removed = true;
  }
  try {
    await work();
  } finally {
    server.close();
    for (const socket of waiting) socket.destroy();
  }
}
