import fc from "fast-check";
import { from, tap } from "rxjs";
import { expect, it } from "vitest";
import { receive } from "../../src/rx/receive.js";
import { discriminate } from "../../src/simulator/discriminator.js";
import { emptyFrames, mobileSignal, repeaterSignal } from "../../src/simulator/stations.js";
import { BASE, controlChannel, listen, MOBILE, over, render, talker, times } from "../support/receiver.js";

const call = over(MOBILE, 1001, 4);

it.each([
  { frequency: 4000 },
  { frequency: -4000 },
  { clockError: 100 },
  { clockError: -100 },
  { deviation: 0.85 },
  { deviation: 1.15 },
  { deviation: -1 },
  { frequency: -3900, clockError: 100, deviation: -0.9 },
])("decodes every frame of a handheld with %o", (impairments) => {
  const received = listen(render([{ runs: mobileSignal(call.bursts), ...impairments }]));
  expect(received.of("call.end")).toMatchObject([{ source: 1001, lateEntry: false, reason: "terminator" }]);
  expect(received.framesOf(1001)).toEqual(call.frames);
});

it.each([22050, 44100, 250_000, 1_024_000, 2_400_000, 3_141_593])(
  "decodes a channel near the band edge at %i S/s",
  (rate) => {
    const offset = Math.round(rate / 2 - 7000);
    const received = listen(render([{ runs: talker(1001, 1), frequency: offset }], rate), { rate, offsets: [offset] });
    expect(received.framesOf(1001)).toEqual(over(MOBILE, 1001, 1).frames);
  },
);

it("decodes channels at 20 MS/s", () => {
  const [rate, offsets] = [20e6, [-9_006_250, 3_212_500]];
  const runs = mobileSignal(over(MOBILE, 1001, 0).bursts);
  const iq = render(
    offsets.map((frequency) => ({ runs, frequency, start: 0.02 })),
    rate,
  );
  const bursts = listen(iq, { rate, offsets }).of("burst");
  expect(bursts.filter(({ integrity }) => integrity === "crc")).toHaveLength(6);
});

it("decodes a channel under a DC spike that is 20 dB stronger", () => {
  const iq = render([{ runs: mobileSignal(call.bursts), start: 0.5 }], 240_000).map((value) => value + 0.2);
  expect(listen(iq, { rate: 240_000 }).framesOf(1001)).toEqual(call.frames);
});

it("decodes a weak carrier between two that are 35 dB stronger", () => {
  const { runs, payloads } = controlChannel(40);
  const strong = repeaterSignal(1, emptyFrames(30), []);
  const air = [
    { runs, frequency: 31250, snr: 8 },
    { runs: strong, frequency: 18750, snr: 43 },
    { runs: strong, frequency: 43750, snr: 43 },
  ];
  const received = listen(render(air, 240_000), { rate: 240_000, offsets: [31250] });
  expect(received.of("csbk").map(({ payload }) => payload)).toEqual(payloads);
});

it("tracks a carrier that drifts by 100 Hz a second at 5 dB", () => {
  const { runs, payloads } = controlChannel(300);
  const iq = render([{ runs, snr: 5, clockError: 60 }]);
  for (let n = 0; n < iq.length; n += 2) {
    const phase = Math.PI * 100 * (n / 2 / 48000) ** 2;
    const [i, q] = [iq[n], iq[n + 1]];
    iq[n] = i * Math.cos(phase) - q * Math.sin(phase);
    iq[n + 1] = i * Math.sin(phase) + q * Math.cos(phase);
  }
  const csbks = listen(iq).of("csbk");
  expect(csbks.map(({ payload }) => payload)).toEqual(payloads);
});

it.each([
  [1, 0],
  [-0.05, 0.01],
  [0.3, -0.1],
])("learns the level %f and the offset %f of discriminator audio", (gain, offset) => {
  const audio = discriminate(render([{ runs: mobileSignal(call.bursts), snr: 25 }])).map(
    (step) => gain * step + offset,
  );
  expect(listen(audio, { signal: "discriminator" }).framesOf(1001)).toEqual(call.frames);
});

it.each(["file", "pipe"])("gives the same events however the samples of a %s are cut into blocks", (kind) => {
  const runs = repeaterSignal(7, over(BASE, 1001, 2).bursts, [...emptyFrames(3), ...over(BASE, 2002, 1).bursts]);
  const air = [
    { runs, snr: 4, frequency: 12800 },
    { runs: talker(3003, 2), snr: 9, frequency: -25000 },
  ];
  const iq = render(air, 96000);
  const length = kind === "file" ? iq.length / 2 : null;
  const options = { rate: 96000, offsets: [12500], center: 439e6, discover: {}, spectrum: true, length };
  const whole = listen(iq, options);
  expect(whole.of("call.end")).toHaveLength(3);
  const sizes = fc.array(fc.oneof(fc.nat(9), fc.nat(40_000)), { maxLength: 60 });
  fc.assert(
    fc.property(sizes, (counts) => {
      let at = 0;
      const blocks = [...counts, iq.length].map((count) => {
        at += 2 * count;
        return { samples: iq.subarray(at - 2 * count, at), lost: 0 };
      });
      expect(listen(blocks, options).events).toEqual(whole.events);
    }),
    { numRuns: 15 },
  );
});

it("gives a file's channels the same events as a pipe's, interleaved by time", () => {
  const offsets = [12500, -25000];
  const air = offsets.map((frequency, n) => ({ runs: talker(1001 + n, 4), snr: 15, frequency, start: 0.1 + n / 7 }));
  const iq = render(air, 96000);
  const [file, piped] = [iq.length / 2, null].map((length) => listen(iq, { rate: 96000, offsets, length }));
  const byChannel = ({ events }) => offsets.map((offset) => events.filter(({ channel }) => channel === String(offset)));
  expect(file.of("call.end")).toHaveLength(2);
  expect(byChannel(file)).toEqual(byChannel(piped));
  const times = file.of("burst").map(({ streamTime }) => streamTime);
  expect(times).toEqual(times.toSorted((a, b) => a - b));
});

it("gives a live source's events with the block that completes them", () => {
  const iq = render([{ runs: talker(1001, 2), frequency: 12500 }], 96000);
  const channel = { name: "a", offset: 12500, frequency: null, colourCodes: null, slots: null };
  const blocks = times(Math.ceil(iq.length / 3840), (n) => ({
    samples: iq.subarray(3840 * n, 3840 * (n + 1)),
    lost: 0,
  }));
  const arrivals = (live) => {
    const seen = [];
    const input = from(blocks).pipe(tap(() => seen.push("block")));
    const settings = { name: "t", channels: [channel], callIdPrefix: "t", wanted: { voice: true, burst: true } };
    input.pipe(receive(settings, { signal: "iq", rate: 96000, live })).subscribe((event) => seen.push(event));
    return seen;
  };
  expect(arrivals(true).filter(({ type }) => type === "voice")).toHaveLength(12);
  expect(arrivals(true)).toEqual(arrivals(false));
});
