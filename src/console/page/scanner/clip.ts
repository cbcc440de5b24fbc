/** A call's speech, levelled so that all calls are equally loud. */
import type { EventOf } from "../../../client/protocol.js";
import { mean } from "../../../common/numbers.js";
import type { Addressed } from "../components/party.js";

export const SAMPLE_RATE = 8000;
/** One burst's speech. */
export const BLOCK_SAMPLES = 480;
export const BLOCK_SECONDS = BLOCK_SAMPLES / SAMPLE_RATE;

const powerOf = (decibels: number): number => 10 ** (decibels / 10);

const TARGET_POWER = powerOf(-20);
/** So that a call with nothing but background noise stays quiet. */
const MAX_GAIN = Math.sqrt(powerOf(26));
const MAX_PEAK = 0.95;
/** Pauses are left out of the level by two gates, as in ITU-R BS.1770. */
const ABSOLUTE_GATE = powerOf(-60);
const RELATIVE_GATE = powerOf(-10);

export type ClipCall = Addressed & Pick<EventOf<"call.start">, "callId" | "channel"> & { emergency?: boolean };

interface Block {
  samples: Float32Array;
  power: number;
  peak: number;
}

function meanAbove(gate: number, powers: number[]): number {
  const kept = powers.filter((power) => power > gate);
  return kept.length === 0 ? TARGET_POWER : mean(kept);
}

export class Clip {
  /** The block at which playing starts or resumes. */
  position = 0;
  /** From `performance.now()`: when speech was last added. */
  grewAt = performance.now();
  /** No more speech will be added. */
  isComplete = false;
  private readonly blocks: Block[] = [];
  /** The gain at the end of the block before `nextBlock`. */
  private rendered = { nextBlock: -1, gain: 1 };

  constructor(
    public call: ClipCall,
    /** A clip that the listener asked for is played whatever is held or muted. */
    public origin: "live" | "replay" | "recording",
  ) {}

  /** In blocks. */
  get length(): number {
    return this.blocks.length;
  }

  append(speech: Float32Array): void {
    this.grewAt = performance.now();
    for (let start = 0; start < speech.length; start += BLOCK_SAMPLES) {
      const samples = speech.subarray(start, start + BLOCK_SAMPLES);
      const power = samples.reduce((sum, sample) => sum + sample * sample, 0) / BLOCK_SAMPLES;
      const peak = samples.reduce((max, sample) => Math.max(max, Math.abs(sample)), 0);
      this.blocks.push({ samples, power, peak });
    }
  }

  /** The speech from a block on. Its gain follows from all that has arrived, so for a complete call it is constant. */
  render(firstBlock: number): Float32Array<ArrayBuffer> {
    const powers = this.blocks.map(({ power }) => power);
    const level = meanAbove(Math.max(ABSOLUTE_GATE, RELATIVE_GATE * meanAbove(ABSOLUTE_GATE, powers)), powers);
    const callGain = Math.min(MAX_GAIN, Math.sqrt(TARGET_POWER / level));
    const blocks = this.blocks.slice(firstBlock);
    const output = new Float32Array(BLOCK_SAMPLES * blocks.length);
    let previous = this.rendered.nextBlock === firstBlock ? this.rendered.gain : Infinity;
    for (const [index, { samples, peak }] of blocks.entries()) {
      const gain = Math.min(callGain, MAX_PEAK / peak);
      // The gain falls at once, and rises over the block.
      const from = Math.min(previous, gain);
      output.set(
        samples.map((sample, n) => sample * (from + ((gain - from) * n) / BLOCK_SAMPLES)),
        index * BLOCK_SAMPLES,
      );
      previous = gain;
    }
    this.rendered = { nextBlock: this.length, gain: previous };
    return output;
  }
}
