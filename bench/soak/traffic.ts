/**
 * What is on the air. Rendering costs far more than decoding, so the day is made of stretches of 30 s. Each half hour
 * opens with a stretch that is played once, and then repeats another. Radios, calls and the crystal change with it.
 */
import { concat, unpack } from "../../src/common/bits.js";
import { SYMBOL_RATE } from "../../src/dmr/phy/symbols.js";
import { FRAME_SECONDS } from "../../src/dmr/signals.js";
import { Random } from "../../src/simulator/random.js";
import { emptyFrames, repeaterSignal } from "../../src/simulator/stations.js";
import type { SimulatedTuner, Transmission } from "../../src/simulator/tuner.js";
import { conversationBursts, type SiteCall, siteTraffic } from "../../test/support/site-traffic.js";

export const STRETCH_SECONDS = 30;
export const STRETCHES_PER_SCENE = 60;
export const MEAN_PPM = 31;

/** A Tier III site, from its control channel on. Only the first two carriers fit in one band. */
export const SITE = [451_000_000, 451_050_000, 453_200_000, 456_512_500];
export const REPEATER = 439_412_500;
/** It is decoded all day, and holds FM, P25, NXDN and noise in turn. */
export const NOT_DMR = 439_450_000;
/** It is left to discovery. */
const NEIGHBOUR = 439_387_500;

/** The repeater's talkgroup that is linked to the network. */
export const LINKED_TALKGROUP = 91;

const FRAMES = Math.round(STRETCH_SECONDS / FRAME_SECONDS);
/** 1.8 s. At this rate rtl_tcp's buffer lasts 0.55 s, and a retune takes up to three of them. */
const SET_UP_FRAMES = 30;

export type TunerName = "site" | "town";

/** One press of a PTT. */
export interface SentCall {
  tuner: TunerName;
  source: number;
  destination: number;
  bursts: number;
  /** Seconds into the stretch, of the whole conversation from its grant on. */
  from: number;
  until: number;
}

export interface Stretch {
  seed: number;
  ppm: number;
  calls: SentCall[];
  /** Puts the signals on each tuner's antenna. */
  signals: Record<TunerName, (tuner: SimulatedTuner) => void>;
}

function sentCalls(tuner: TunerName, call: SiteCall, untilFrame: number): SentCall[] {
  const { source, replies = [], destination, superframes, at } = call;
  const [from, until] = [at * FRAME_SECONDS, untilFrame * FRAME_SECONDS];
  return [source, ...replies].map((source) => ({ tuner, source, destination, bursts: 6 * superframes, from, until }));
}

/** Random symbols behind a sync word in each frame. */
function otherMode(random: Random, sync: string, frameOctets: number, frames: number): Transmission["runs"] {
  const syncBits = unpack(Buffer.from(sync, "hex"));
  const frame = (): Uint8Array => concat(syncBits, unpack(random.octets(frameOctets - sync.length / 2)));
  return Array.from({ length: frames }, (_, n) => ({ at: 4 * frameOctets * n, bits: frame() }));
}

function addInterference(tuner: SimulatedTuner, random: Random, hasNeighbour: boolean): void {
  const every = STRETCH_SECONDS;
  const p25 = { runs: otherMode(random, "5575f5ff77ff", 216, 40), deviation: 1800 / 1944 };
  const nxdn = { runs: otherMode(random, "cdf590", 48, 60), clockError: 1e6 * (2400 / SYMBOL_RATE - 1) };
  tuner
    .addSparks({ perSecond: 100, peak: 30 })
    .addSpur({ frequency: REPEATER + random.uniform(-2000, 2000), snr: 15 })
    .addAnalogue({ frequency: NOT_DMR, snr: random.uniform(5, 25), start: 1, seconds: 4, every })
    .add({ ...p25, frequency: NOT_DMR, snr: random.uniform(5, 25), start: 7, every })
    .add({ ...nxdn, frequency: NOT_DMR, snr: random.uniform(5, 25), start: 17, every });
  // It clips, so the gain has to go down, and up again ten minutes later.
  if (hasNeighbour) tuner.addAnalogue({ frequency: NEIGHBOUR, snr: 48, start: 24, seconds: 4, every });
}

/** The repeater keys up 6 s before its calls, which gives `ppm: auto` its first lock. */
function repeaterTransmission(calls: readonly SiteCall[]): Transmission {
  const [first, second] = calls.map((call) => [...emptyFrames(call.at), ...conversationBursts(call), null]);
  return { frequency: REPEATER, snr: 20, runs: repeaterSignal(4, first, second) };
}

/** `seed` counts the stretches that differ: an even one opens a scene, and the next is repeated. */
export function createStretch(seed: number): Stretch {
  const random = new Random(seed);
  const [scene, isOpening] = [seed >> 1, seed % 2 === 0];
  let radio = 2_000_000 + 10 * seed;
  const call = (at: number, destination: number, replies = 0): SiteCall => ({
    at: at + Math.floor(random.uniform(0, 10)),
    source: radio++,
    destination,
    superframes: Math.floor(random.uniform(2, 6)),
    replies: Array.from({ length: replies }, () => radio++),
  });

  const granted = [call(50, 100 + scene, 1), call(210, 200 + scene), call(340, 300 + scene)];
  const plan = { frequencies: SITE, frames: FRAMES, setUpFrames: SET_UP_FRAMES };
  const site = siteTraffic({ ...plan, system: "tier3", calls: granted });
  // A master takes bursts only in real time, so most calls have to stay off the network.
  const local = [call(100, isOpening ? LINKED_TALKGROUP : 9), call(105, 8)];

  const every = STRETCH_SECONDS;
  return {
    seed,
    ppm: MEAN_PPM + 3 * Math.sin((2 * Math.PI * scene) / 48),
    calls: [
      ...site.calls.flatMap((each) => sentCalls("site", each, each.until)),
      ...local.flatMap((each) => sentCalls("town", each, each.at + conversationBursts(each).length)),
    ],
    signals: {
      site(tuner) {
        for (const carrier of site.transmissions) tuner.add({ ...carrier, every });
        tuner.addSparks({ perSecond: 20, peak: 30 });
      },
      town: (tuner) => addInterference(tuner.add({ ...repeaterTransmission(local), every }), random, isOpening),
    },
  };
}
