/** Debian's dsdccx, which takes discriminator audio. */
import { spawnSync } from "node:child_process";
import { measure } from "../command.js";
import { asOctets, save } from "../recordings.js";

const RATE = 48_000;
const TIMES = 4;
/** Without a channel filter before it, the discriminator would give the peer little to decode. */
const FILTER_LENGTH = 5;
const UNITS_A_HERTZ = 4;

function discriminate(iq: Float32Array): Int16Array {
  const filtered = iq.map((_, at) => {
    let sum = 0;
    for (let n = 0; n < FILTER_LENGTH; n++) sum += iq[at + 2 * n] ?? 0;
    return sum;
  });
  return new Int16Array(iq.length / 2 - 1).map((_, n) => {
    const [a, b, c, d] = filtered.subarray(2 * n, 2 * n + 4);
    const hertz = (Math.atan2(a * d - b * c, a * c + b * d) * RATE) / (2 * Math.PI);
    return Math.max(-32767, Math.min(UNITS_A_HERTZ * hertz, 32767));
  });
}

/** Seconds of this carrier that it decodes in a second of processor time; null if it is not installed. */
export function peerSpeed(iq: Float32Array): number | null {
  if (spawnSync("dsdccx", ["-h"]).error) return null;
  const path = save("peer.raw", asOctets(discriminate(iq)), TIMES);
  return (TIMES * iq.length) / 2 / RATE / measure(["dsdccx", "-fr", "-T3", "-i", path, "-o", "/dev/null"]).cpu;
}
