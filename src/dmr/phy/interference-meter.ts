/** Measures what a channel's receiver has had to remove, so that the user can move the antenna. */
import { decibels, rounded } from "../../common/numbers.js";
import type { Demodulator } from "../../native/kernels.js";
import type { Echoes, Interference } from "./interference.js";
import { SYMBOL_RATE } from "./symbols.js";
import type { Track } from "./track.js";

const PERIOD_SYMBOLS = 2 * SYMBOL_RATE;
/** Gaussian noise alone has about a hundredth of this share blanked. */
const MIN_BLANKED_SHARE = 2e-5;
/** Fewer bursts in a period do not show echoes or a second carrier. */
const MIN_BURSTS = 4;

/** An unchanged report is repeated this often, for clients that have connected since. */
const REPEAT_SYMBOLS = 30 * SYMBOL_RATE;

const NONE: Interference = {
  blankedShare: 0,
  spurOffset: null,
  spurLevel: null,
  delaySpread: null,
  secondCarrierLevel: null,
};

const movedBy = (step: number, a: number | null, b: number | null): boolean =>
  a === null || b === null ? a !== b : Math.abs(a - b) >= step;

/** Whether two reports differ by more than their estimates scatter. */
function differ(a: Interference, b: Interference): boolean {
  return (
    Math.max(a.blankedShare, b.blankedShare) > 2 * Math.min(a.blankedShare, b.blankedShare) ||
    movedBy(500, a.spurOffset, b.spurOffset) ||
    movedBy(2, a.spurLevel, b.spurLevel) ||
    movedBy(15, a.delaySpread, b.delaySpread) ||
    movedBy(2, a.secondCarrierLevel, b.secondCarrierLevel)
  );
}

const levelOf = (ratio: number): number => rounded(decibels(ratio), 1);

class Mean {
  count = 0;
  value = 0;

  add(value: number): void {
    this.value += (value - this.value) / ++this.count;
  }
}

const newPeriod = () => ({
  carrier: new Mean(),
  masked: new Mean(),
  paths: { bursts: 0, power: 0, delay: 0, squaredDelay: 0 },
});

export class InterferenceMeter {
  private period = newPeriod();
  private start: number | null = null;
  private blankedBefore = 0;
  /** The mean power of the strongest carrier, when one was last heard. */
  private carrier = 0;
  private reported = NONE;
  private reportedAt = 0;

  constructor(private readonly demodulator: Demodulator) {}

  /** Counts a confirmed burst. */
  add({ masked, power, hasEchoes }: Track, echoes: Echoes | null): void {
    this.period[masked ? "masked" : "carrier"].add(power);
    if (masked || !hasEchoes || !echoes) return;
    const { paths } = this.period;
    paths.bursts++;
    paths.power += echoes.power;
    paths.delay += echoes.delay;
    paths.squaredDelay += echoes.squaredDelay;
  }

  /** Returns a report when one is due. A channel on which no DMR has been heard has none. `time` must be recent. */
  report(time: number): Interference | undefined {
    if (this.start !== null && time < this.start + PERIOD_SYMBOLS) return undefined;
    const found = this.endPeriod(time);
    if (this.carrier === 0) return undefined;
    const repeats = time >= this.reportedAt + REPEAT_SYMBOLS && differ(found, NONE);
    if (!repeats && !differ(found, this.reported)) return undefined;
    this.reported = found;
    this.reportedAt = time;
    return found;
  }

  private endPeriod(time: number): Interference {
    const { carrier, masked, paths } = this.period;
    this.demodulator.measureInterference(time);
    const [blanked, spurOffset, spurPower] = this.demodulator.results;
    const blankedShare = this.start === null ? 0 : (blanked - this.blankedBefore) / (time - this.start);
    const variance = Math.max(paths.squaredDelay / paths.power - (paths.delay / paths.power) ** 2, 0);
    this.carrier = carrier.value || this.carrier;
    this.period = newPeriod();
    this.start = time;
    this.blankedBefore = blanked;
    return {
      blankedShare: blankedShare < MIN_BLANKED_SHARE ? 0 : Number(blankedShare.toPrecision(2)),
      spurOffset: spurPower > 0 ? Math.round(spurOffset) : null,
      spurLevel: spurPower > 0 ? levelOf(spurPower / this.carrier) : null,
      delaySpread: paths.bursts < MIN_BURSTS ? null : Math.round((1e6 * Math.sqrt(variance)) / SYMBOL_RATE),
      secondCarrierLevel: masked.count < MIN_BURSTS ? null : levelOf(masked.value / this.carrier),
    };
  }
}
