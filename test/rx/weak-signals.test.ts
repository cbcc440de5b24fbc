import { describe, expect, it } from "vitest";
import { unpack } from "../../src/common/bits.js";
import { mean } from "../../src/common/numbers.js";
import { decodeVoiceFrame } from "../../src/dmr/fec/voice-frame.js";
import { levelsOf } from "../../src/dmr/phy/symbols.js";
import { Random } from "../../src/simulator/random.js";
import { emptyFrames, mobileSignal, repeaterSignal } from "../../src/simulator/stations.js";
import {
  addCarrier,
  controlChannel,
  listen,
  MOBILE,
  noise,
  over,
  render,
  SEED,
  speech,
  talker,
  times,
} from "../support/receiver.js";

function countCsbks({ runs, payloads }, conditions) {
  const received = listen(render([{ runs, frequency: 640, deviation: 0.97, clockError: 20, ...conditions }])).of(
    "csbk",
  );
  const right = received.filter(({ payload }) => payloads.includes(payload)).length;
  return { share: right / payloads.length, wrong: received.length - right };
}

describe("sensitivity", () => {
  it.each([{ snr: 0 }, { snr: 8, doppler: 20 }, { snr: 8, doppler: 60 }])(
    "decodes 90% of CSBKs at %o",
    (conditions) => {
      const { share, wrong } = countCsbks(controlChannel(400), conditions);
      expect(share).toBeGreaterThan(0.9);
      expect(wrong).toBe(0);
    },
  );

  it("decodes 90% of a restricted-access site's CSBKs at 1.5 dB, where the FEC's feedback is very confident", () => {
    expect(countCsbks(controlChannel(200, { restricted: true }), { snr: 1.5 }).share).toBeGreaterThan(0.9);
  });

  it("decodes 90% of voice frames at 1 dB", () => {
    const { bursts, frames } = over(MOBILE, 1001, 20, { headers: 8 });
    const protectedBits = (frame) => decodeVoiceFrame(Buffer.from(frame, "hex")).bits.subarray(0, 24).join("");
    const sent = new Set(frames.map(protectedBits));
    const heard = listen(render([{ runs: mobileSignal(bursts), snr: 1, frequency: 640 }])).framesOf(1001);
    expect(heard.filter((frame) => sent.has(protectedBits(frame))).length / frames.length).toBeGreaterThan(0.9);
  });

  it("decodes short calls at 4 dB from their headers", () => {
    const overs = times(10, (n) => ({ runs: talker(1000 + n, 1), snr: 4, start: 0.2 + 2.503 * n, frequency: 150 * n }));
    expect(listen(render(overs)).of("call.start")).toMatchObject(
      times(10, (n) => ({ source: 1000 + n, lateEntry: false })),
    );
  });
});

describe("false decodes", () => {
  it.each([-3, -1.5, -0.5])("gives no wrong block at %f dB, with a CRC or without", (snr) => {
    expect(countCsbks(controlChannel(200), { snr }).wrong).toBe(0);
    expect(countCsbks(controlChannel(200, { restricted: true }), { snr }).wrong).toBe(0);
  });

  const random = new Random(SEED);
  const levels = levelsOf(unpack(random.octets(12_000)));
  it.each([
    ["noise", 0, () => 0],
    ["a bare carrier", 0.03, () => 300],
    ["analogue FM", 0.03, speech],
    ["4FSK at DMR's rate, as P25 and Fusion are", 0.03, (time) => 600 * levels[Math.floor(4800 * time)]],
    ["4FSK at half the rate, as NXDN and dPMR are", 0.03, (time) => 350 * levels[Math.floor(2400 * time)]],
    ["2FSK, as paging is", 0.03, (time) => 4500 * Math.sign(levels[Math.floor(1200 * time)])],
  ])("emits no event for %s", (_, amplitude, frequencyAt) => {
    expect(listen(addCarrier(noise(10), 48000, amplitude, frequencyAt), { discover: {} }).events).toEqual([]);
  });
});

describe("estimates", () => {
  const measure = (snr, frequency) => listen(render([{ runs: talker(1001, 12), snr, frequency }])).of("call.end")[0];

  it.each([3, 6, 10, 15, 20, 25])("of SNR and frequency are accurate at %i dB", (snr) => {
    const call = measure(snr, 100 * snr - 1500);
    expect(Math.abs(call.snr - snr)).toBeLessThan(1);
    expect(Math.abs(call.frequencyError - (100 * snr - 1500))).toBeLessThan(15);
  });

  it.each([20, 25])("of SNR are accurate on an idle repeater at %i dB", (snr) => {
    const bursts = listen(render([{ runs: repeaterSignal(1, emptyFrames(40), []), snr, frequency: 12000 }]), {
      offsets: [12000],
    }).of("burst");
    expect(bursts.length).toBeGreaterThan(70);
    expect(Math.abs(mean(bursts.map((burst) => burst.snr)) - snr)).toBeLessThan(1.5);
  });

  it("of the bit error rate are accurate", () => {
    const random = new Random(SEED);
    const { bursts } = over(MOBILE, 1001, 30);
    // No errors are added to the sync words or the embedded signalling.
    const corrupted = bursts.map((bits) =>
      bits.map((bit, n) => bit ^ Number(Math.abs(n - 132) > 24 && random.uniform() < 0.02)),
    );
    const [{ bitErrorRate }] = listen(render([{ runs: mobileSignal(corrupted), snr: 7 }])).of("call.end");
    expect(bitErrorRate).toBeGreaterThan(0.015);
    expect(bitErrorRate).toBeLessThan(0.026);
    expect(measure(15, 0).bitErrorRate).toBe(0);
  });
});
