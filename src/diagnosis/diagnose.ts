/** Says why a channel is silent, and what to try. */

import { formatHertz } from "../common/hertz.js";
import { CONTRADICTION_PPM } from "../events/ppm.js";
import type { Finding } from "../events/signal.js";
import type { Observations } from "./observe.js";

export type Cause =
  | "source-lost"
  | "encrypted"
  | "filtered"
  | "idle"
  | "clipping"
  | "overloaded"
  | "wrong-ppm"
  | "not-dmr"
  | "spur"
  | "dmr-nearby"
  | "signal-nearby"
  | "no-signal";

export interface Diagnosis extends Finding {
  cause: Cause;
}

/** Seconds. What was seen longer ago no longer explains anything. */
const MEMORY = 30;

const isRecent = ({ time }: Observations, then = -Infinity): boolean => time - then < MEMORY;

const describeOffset = (hertz: number): string => `${formatHertz(Math.abs(hertz))} ${hertz < 0 ? "below" : "above"}`;

function ofDmr(seen: Observations): Diagnosis | null {
  const { sync } = seen;
  if (!sync || !isRecent(seen, sync.until)) return null;
  const dmr = sync.colourCode === null ? "DMR" : `DMR with colour code ${sync.colourCode}`;
  if (!sync.wanted) {
    return { cause: "filtered", finding: `${dmr} is filtered out.`, advice: "Add it to the channel's colourCodes." };
  }
  return { cause: "idle", finding: `${dmr} is heard, but nobody is talking.`, advice: "Wait for a call." };
}

function ofTuner(seen: Observations): Diagnosis | null {
  const { clipping, gain, uncorrected } = seen;
  // Under `gain: auto`, clipping passes by itself unless the gain is already the lowest.
  if (clipping && gain?.lowest !== false) {
    const advice = gain ? "Use an attenuator, a filter or a smaller antenna." : "Lower the gain, or set it to auto.";
    return { cause: "clipping", finding: "The tuner is clipping.", advice };
  }
  if (Math.abs(uncorrected) >= CONTRADICTION_PPM) {
    const finding = `The tuner is off frequency by ${uncorrected} ppm.`;
    return { cause: "wrong-ppm", finding, advice: `Add ${uncorrected} to its ppm, or set it to auto.` };
  }
  return null;
}

function ofLoad(seen: Observations): Diagnosis | null {
  if (!isRecent(seen, seen.overloadedAt)) return null;
  return { cause: "overloaded", finding: "The processor cannot keep up.", advice: "Lower the sample rate." };
}

function ofCarrier(seen: Observations): Diagnosis | null {
  if (!seen.carrier || !isRecent(seen, seen.carrier.time)) return null;
  if (seen.carrier.kind === "steady") {
    const finding = "There is a carrier without modulation: a spur, or analogue FM with nobody talking.";
    return { cause: "spur", finding, advice: "If it never goes, move the tuner away from the computer." };
  }
  const finding = "There is a carrier, but it is not DMR: analogue FM, or another digital mode.";
  return { cause: "not-dmr", finding, advice: "Check the frequency. Some repeaters carry both, so DMR may yet come." };
}

function ofNeighbour({ channel, neighbour }: Observations): Diagnosis | null {
  if (!neighbour) return null;
  const where = `${describeOffset(neighbour - channel.frequency)}, on ${formatHertz(neighbour)}`;
  const finding = `No signal here, but there is DMR ${where}.`;
  return { cause: "dmr-nearby", finding, advice: "Check the frequency.", frequency: neighbour };
}

function ofBand(seen: Observations): Diagnosis {
  const { channel, nearby } = seen;
  if (nearby && isRecent(seen, nearby.time)) {
    const where = describeOffset(1000 * Math.round((nearby.frequency - channel.frequency) / 1000));
    if (seen.corrected === null) {
      const finding = `There is a signal about ${where}, but it is not DMR: analogue FM, or another digital mode.`;
      const advice =
        "It may be on this channel, as a tuner can be that far off until it has heard DMR. Wait for a call.";
      return { cause: "signal-nearby", finding, advice };
    }
    const finding = `No signal here. One about ${where} is not DMR.`;
    return { cause: "signal-nearby", finding, advice: "The antenna works. Wait for a call, or check the frequency." };
  }
  const gain = seen.gain ? "" : ", the gain";
  const advice = `Most repeaters are silent until used. Check the antenna${gain} and the frequency, which must be the repeater's output.`;
  return { cause: "no-signal", finding: "No signal.", advice };
}

/** Null if the channel has lately had traffic that can be heard. */
export function diagnose(seen: Observations): Diagnosis | null {
  const { lost, traffic } = seen;
  if (lost) return { cause: "source-lost", finding: lost, advice: "Check the tuner. It is tried again by itself." };
  if (traffic && isRecent(seen, traffic.time)) {
    if (!traffic.encrypted) return null;
    return { cause: "encrypted", finding: "The calls are encrypted.", advice: "dibit lists them, and never decrypts." };
  }
  return ofDmr(seen) ?? ofTuner(seen) ?? ofCarrier(seen) ?? ofNeighbour(seen) ?? ofLoad(seen) ?? ofBand(seen);
}
