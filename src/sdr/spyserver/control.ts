/** Chooses and sends a SpyServer's settings. They are never acknowledged. */
import { clamp, rounded } from "../../common/numbers.js";
import { middleGain, nearestGain, type TunerControl } from "../control.js";
import { R82XX_GAINS } from "../rtl-tcp/chips.js";
import type { Connection, Greeting } from "./connection.js";
import { DEVICES, type Device, IQ_FORMATS, IQ_ONLY_MODE } from "./protocol.js";
import type { SpyServerSpec } from "./schema.js";

/** For the tuner's USB requests and the server's filters. */
const COMMAND_SECONDS = 0.1;
/** The server gives only indices. Except on an R820T, they are taken to span this many dB evenly. */
const NOMINAL_GAIN_RANGE = 50;
/** Halving the band halves the noise. */
const DB_PER_STAGE = 3;

/** The stage with the lowest rate that is at least `rate`, or else with the highest there is. */
export function stageFor({ maxRate, minStage, maxStage }: Device, rate: number): number {
  return clamp(Math.floor(Math.log2(maxRate / rate)), minStage, maxStage);
}

/** In dB, by index. */
function gainsOf({ kind, maxGainIndex }: Device): number[] {
  if (kind === DEVICES.rtlSdr && Math.abs(maxGainIndex - R82XX_GAINS.length) <= 1)
    return R82XX_GAINS.slice(0, maxGainIndex + 1);
  const step = NOMINAL_GAIN_RANGE / (maxGainIndex || 1);
  return Array.from({ length: maxGainIndex + 1 }, (_, index) => rounded(index * step, 1));
}

export class SpyServerControl implements TunerControl {
  readonly id: string;
  readonly converter: TunerControl["converter"];
  readonly #connection: Connection;
  readonly #server: Greeting;
  readonly #steps: number[];
  readonly #stage: number;
  readonly #format: number;
  #index = 0;

  /** Sends the settings, in the order of SDR++, and starts the stream. */
  constructor(connection: Connection, server: Greeting, spec: SpyServerSpec) {
    const { device } = server;
    this.#connection = connection;
    this.#server = server;
    this.#steps = gainsOf(device);
    this.#stage = stageFor(device, spec.rate);
    // Decimation adds bits, which 8-bit samples would lose.
    this.#format = device.forcedFormat || (device.bits <= 8 && this.#stage === 0 ? IQ_FORMATS.u8 : IQ_FORMATS.s16);
    this.id = `${spec.host}:${spec.port}`;
    this.converter = { bits: device.bits, decimation: 2 ** this.#stage };
    connection.set("format", this.#format);
    connection.set("decimation", this.#stage);
    this.setCenter(spec.center);
    connection.set("mode", IQ_ONLY_MODE);
    this.setGain(typeof spec.gain === "number" ? spec.gain : middleGain(this.#steps));
    connection.startStream(device.maxRate / 2 ** this.#stage);
  }

  /** Without control there is only the gain that the server has. */
  get gains(): readonly number[] {
    return this.#server.state.hasControl ? this.#steps : [this.gain];
  }

  get gain(): number {
    return this.#steps[this.#gainIndex];
  }

  get settleSeconds(): number {
    return this.#connection.bufferedSeconds + this.#connection.roundTripSeconds + COMMAND_SECONDS;
  }

  setGain(db: number): void {
    this.#index = this.#steps.indexOf(nearestGain(this.gains, db));
    if (this.#server.state.hasControl) this.#connection.set("gain", this.#index);
    this.#connection.set("digitalGain", this.#digitalGain);
  }

  setCenter(hz: number): void {
    this.#connection.tune(hz);
  }

  get #gainIndex(): number {
    const { hasControl, gainIndex } = this.#server.state;
    return hasControl ? this.#index : Math.min(gainIndex, this.#steps.length - 1);
  }

  /** In dB. It lifts the noise clear of the steps of 8-bit samples. Wider ones need none, and keep their headroom. */
  get #digitalGain(): number {
    const { kind, maxGainIndex } = this.#server.device;
    if (this.#format !== IQ_FORMATS.u8) return 0;
    return DB_PER_STAGE * this.#stage + (kind === DEVICES.airspy ? maxGainIndex - this.#gainIndex : 0);
  }
}
