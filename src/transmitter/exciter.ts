import type { StationSettings } from "../access/settings.js";
import type { Emission } from "../access/station.js";
import { LiveModulator } from "../phy/live-modulator.js";
import { SYMBOL_RATE } from "../phy/symbols.js";
import type { Sink } from "../radio/sink.js";
import { bitsToSend } from "./bursts.js";

/** Turns a station's bursts into samples for its sink. */
export class Exciter {
  private readonly modulator: LiveModulator;
  private unkeying = false;

  constructor(
    private readonly settings: StationSettings,
    rate: number,
    private readonly sink: Sink,
  ) {
    this.modulator = new LiveModulator(rate);
  }

  /** Whether an over has begun whose last sample the sink does not have yet. */
  keyed = false;

  take(output: Emission | { kind: "unkey" }): void {
    this.unkeying = output.kind === "unkey";
    if (output.kind === "unkey") return;
    this.keyed = true;
    this.modulator.add(bitsToSend(output, this.settings));
  }

  /** Call it when the station has dealt with its clock at `now`. */
  advance(now: number): void {
    for (const { at, iq, last } of this.modulator.render((now + this.settings.latency) * SYMBOL_RATE)) {
      this.sink.write(at, iq, last);
    }
    if (!this.unkeying || !this.modulator.idle) return;
    this.unkeying = this.keyed = false;
    this.sink.unkey();
  }
}
