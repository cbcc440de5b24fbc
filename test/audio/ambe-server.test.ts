import { createSocket } from "node:dgram";
import { once } from "node:events";
import { expect, it, onTestFinished } from "vitest";
import { concat } from "../../src/common/bits.js";
import { AmbeServer } from "../../src/vocoder/ambe-server.js";
import { SpeechDecoder } from "../../src/vocoder/decoder.js";
import { speechSimilarity } from "../../src/vocoder/similarity.js";
import { audioBus, call, readWav } from "../support/audio.js";
import { scratch, until } from "../support/cli.js";
import { sentenceFrames, speechOf } from "../support/speech.js";

const DMR_RATE = "61000d000a043107542400000000006f48";
const FRAMES = sentenceFrames[2].slice(9, 18);

/** A fake AMBE chip, which decodes only after the DMR rate is set. `answers` can drop or add reply datagrams. */
async function ambeServer(answers = (answer, _frames) => [answer]) {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  onTestFinished(() => void socket.close());
  let decoder: SpeechDecoder;
  let frames = 0;
  function answerTo(packet) {
    if (packet.toString("hex") === DMR_RATE) {
      decoder = new SpeechDecoder();
      return Buffer.from("610002000a00", "hex");
    }
    expect(packet.toString("hex")).toMatch(/^61000b010148[0-9a-f]{18}$/);
    frames++;
    const samples = Buffer.from(decoder.decode(packet.subarray(6)).buffer).swap16();
    return Buffer.concat([Buffer.from("6101420200a0", "hex"), samples]);
  }
  socket.on("message", (packet, { port, address }) => {
    for (const answer of answers(answerTo(packet), frames)) socket.send(answer, port, address);
  });
  await once(socket, "listening");
  return { host: "127.0.0.1", port: socket.address().port };
}

function client(address) {
  const warnings = [];
  const vocoder = new AmbeServer(address, (message) => warnings.push(message));
  onTestFinished(() => vocoder.close());
  return { vocoder, warnings };
}

it("records calls through the server", async () => {
  const path = scratch();
  let asked = 0;
  const address = await ambeServer((answer, frames) => {
    asked = frames;
    return [answer];
  });
  const { bus, ends, stop, warnings } = await audioBus({ ambeServer: address, recordings: { path: path() } });
  bus.publish([...call("a").events, ...call("b").events]);
  await stop();
  expect([asked, warnings, ends().length]).toEqual([2 * sentenceFrames[2].length, [], 2]);
  for (const { recording } of ends()) {
    expect(speechSimilarity(readWav(path(recording)), call("a").speech).correlation).toBeGreaterThan(0.999);
  }
});

it("gives the chip one call at a time", async () => {
  const { vocoder, warnings } = client(await ambeServer());
  const [first, second] = [vocoder.open(), vocoder.open()];
  const answers = [first.decode(concat(...FRAMES)), second.decode(concat(...FRAMES)), second.decode(concat(...FRAMES))];
  first.close();
  expect(await Promise.all([...answers, second.decode(concat(...FRAMES))])).toEqual([
    speechOf(FRAMES),
    null,
    null,
    speechOf(FRAMES),
  ]);
  expect(warnings).toEqual([expect.stringContaining("one call at a time")]);
});

it("ignores stray datagrams, and loses only one frame when a reply is lost", async () => {
  const strays = (answer) => [Buffer.from("6100010039", "hex"), answer.subarray(0, 3)];
  const address = await ambeServer((answer, frames) => (frames === 2 ? [] : [...strays(answer), answer]));
  const { vocoder, warnings } = client(address);
  expect(await vocoder.open().decode(concat(...FRAMES))).toEqual(speechOf(FRAMES).fill(0, 160, 320));
  expect(warnings).toEqual([]);
});

it("warns once about a server that does not reply, and resumes when it does", async () => {
  let running = false;
  const { vocoder, warnings } = client(await ambeServer((answer) => (running ? [answer] : [])));
  const stream = vocoder.open();
  expect(await stream.decode(concat(...FRAMES))).toBeNull();
  running = true;
  expect(await until(() => stream.decode(concat(...FRAMES)))).toEqual(speechOf(FRAMES));
  expect(warnings).toEqual([expect.stringMatching(/^AMBEserver at 127.0.0.1:\d+ does not answer/)]);
});

it("reports calls without a recording when the server has gone", async () => {
  const socket = createSocket("udp4").bind(0, "127.0.0.1");
  await once(socket, "listening");
  const address = { host: "127.0.0.1", port: socket.address().port };
  await once(socket.close(), "close");
  const { bus, ends, stop, warnings } = await audioBus({ ambeServer: address, recordings: { path: scratch()() } });
  bus.publish(call("a").events);
  await stop();
  expect(ends().map((end) => end.recording)).toEqual([undefined]);
  expect(warnings).toEqual([expect.stringContaining("does not answer")]);
});
