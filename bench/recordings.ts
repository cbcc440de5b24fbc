/** Simulated recordings of busy repeaters, for the speed and soak benchmarks. */
import { appendFileSync, writeFileSync } from "node:fs";
import { concat, unpack } from "../src/common/bits.js";
import { voiceLinkControl } from "../src/dmr/calls/link-control.js";
import { encodeVoiceFrame } from "../src/dmr/fec/voice-frame.js";
import type { TimedBits } from "../src/dmr/phy/modulate.js";
import { BASE_SYNC } from "../src/dmr/phy/sync-words.js";
import { Air } from "../src/simulator/air.js";
import { Random } from "../src/simulator/random.js";
import { emptyFrames, repeaterSignal, voiceCall } from "../src/simulator/stations.js";
import { scratch } from "./command.js";

export const CENTER = 440_000_000;
const TUNER_RATE = 2_400_000;

/** Repeater `n`, with one call on each slot. */
function busyRepeater(n: number, superframes: number): TimedBits[] {
  const random = new Random(n);
  const [first, second] = [1, 2].map((slot) => {
    const frames = Array.from({ length: 18 * superframes }, () =>
      encodeVoiceFrame(concat([0], unpack(random.octets(6)))),
    );
    const linkControl = voiceLinkControl({ source: 1000 * slot + n, destination: slot, group: true });
    return [...emptyFrames(4), ...voiceCall({ sync: BASE_SYNC, colourCode: n % 16 }, { linkControl, frames })];
  });
  return repeaterSignal(n % 16, first, second);
}

/** Hz from the centre, for up to 96 carriers. */
const offsetOf = (n: number): number => 12_500 * Math.floor(((n - 48) * 7) / 4);

export const BAND_SECONDS = 4.2;

/** The band can be played in a loop. Its carriers key up within `spread` seconds of each other. */
function bandOf(carriers: readonly TimedBits[][], offsets: (n: number) => number, rate: number, spread = 0.06): Air {
  const air = new Air(rate, 1, 0.002 * Math.min(1, Math.sqrt(96 / carriers.length)));
  const random = new Random(1);
  for (const [n, runs] of carriers.entries()) {
    const [start, error] = [random.uniform(0.05, 0.05 + spread), random.uniform(-400, 400)];
    for (const at of [start - BAND_SECONDS, start])
      air.add({ runs, snr: 22, start: at, frequency: offsets(n) + error });
  }
  return air;
}

/** Renders 8-bit IQ. Each sample is repeated once for each of the `taps`, and multiplied by it. */
function quantised(air: Air, taps = [1]): Uint8Array {
  const samples = new Uint8ClampedArray(2 * BAND_SECONDS * air.rate * taps.length);
  for (let at = 0; at < samples.length; ) {
    const iq = air.render(air.rate / 100);
    for (let n = 0; n < iq.length; n += 2) {
      for (const tap of taps) {
        samples[at++] = 127.5 + 128 * tap * iq[n];
        samples[at++] = 127.5 + 128 * tap * iq[n + 1];
      }
    }
  }
  return new Uint8Array(samples.buffer);
}

/** 4.2 seconds of 8-bit IQ, and where its carriers are. */
export interface Band {
  samples: Uint8Array;
  rate: number;
  /** Hz from the centre. */
  offsets: number[];
}

export function tunerBand(carriers: readonly TimedBits[][], spread?: number): Band {
  const samples = quantised(bandOf(carriers, offsetOf, TUNER_RATE, spread));
  return { samples, rate: TUNER_RATE, offsets: carriers.map((_, n) => offsetOf(n)) };
}

/**
 * Up to 700 busy carriers at 10 MS/s. To save time, 2 MHz are simulated and then interpolated with a Barker code, whose
 * spectrum is nearly flat. That leaves five images of each carrier.
 */
export function wideBand(count: number, spread?: number): Band {
  const [rate, usable, rasterSlots] = [2_000_000, 4_400_000, 160];
  const simulated = Math.ceil(count / 4.4);
  const offsetIn = (n: number): number => 12_500 * Math.floor((n * rasterSlots) / simulated) - rate / 2;
  const carriers = busyCarriers(simulated);
  const images = [-2, -1, 0, 1, 2].flatMap((image) => carriers.map((_, n) => image * rate + offsetIn(n)));
  const offsets = images.filter((offset) => Math.abs(offset) <= usable).slice(0, count);
  return { samples: quantised(bandOf(carriers, offsetIn, rate, spread), [1, 1, 1, -1, 1]), rate: 5 * rate, offsets };
}

export const secondsOf = ({ samples, rate }: Band): number => samples.length / 2 / rate;

export const busyCarriers = (count: number): TimedBits[][] =>
  Array.from({ length: count }, (_, n) => busyRepeater(n, 10));

/** Half a minute of one repeater at 48 kS/s. */
export const oneCarrier = (snr = 20): Float32Array =>
  new Air(48_000).add({ runs: busyRepeater(0, 80), snr, start: 0.1, frequency: 300 }).render();

export const asOctets = (values: ArrayBufferView): Uint8Array => new Uint8Array(values.buffer);

export const asInt16 = (iq: Float32Array): Uint8Array => asOctets(Int16Array.from(iq, (value) => 32768 * value));

export function save(name: string, content: Uint8Array, times = 1): string {
  writeFileSync(scratch(name), "");
  for (let n = 0; n < times; n++) appendFileSync(scratch(name), content);
  return scratch(name);
}
