import { expect, test } from "vitest";
import { LinkStatus } from "../../src/bus/link-status.js";

function link() {
  const logged = [];
  const note = (message) => logged.push(message.replace(/.*: /, ""));
  return { logged, status: new LinkStatus("mqtt", { info: note, warn: note, error: note }, () => 0) };
}

test("reasons that alternate are logged once in each outage, and health has the latest", async () => {
  const { status, logged } = link();
  for (const reason of ["EPIPE", "ECONNRESET", "EPIPE", "ECONNRESET", "EPIPE"]) status.down(reason);
  expect(await status.health()).toMatchObject({ state: "down", reason: "EPIPE" });
  status.up();
  status.down("EPIPE");
  expect(logged).toEqual(["EPIPE", "ECONNRESET", "Output mqtt works again.", "EPIPE"]);
});

test("a server whose answer is never the same does not fill the log", async () => {
  const { status, logged } = link();
  for (let n = 0; n < 1000; n++) status.down(`request ${n} has failed`);
  expect(logged).toHaveLength(10);
  expect((await status.health()).reason).toBe("request 999 has failed");
});
