/** A tuner on this machine, read by the addon. */
import { DibitError } from "../common/errors.js";
import { type NativeTuner, type TunerDescription, tuners } from "../native/tuners.js";
import { type Driver, driverError, librariesOf } from "./driver.js";
import { BLOCK_BYTES, liveStream } from "./live.js";
import { localControl } from "./local-control.js";
import type { Sink } from "./sink.js";
import type { SampleBlock, SampleStream } from "./stream.js";
import type { TransmitTuning } from "./transmit.js";
import { fixedPpm, type Tuning } from "./tuning.js";
import { Waiter } from "./waiter.js";

/** The addon is given every key, so a driver's own keys need no mention here. */
interface LocalSpec extends Tuning {
  /** An index, a serial number or SoapySDR arguments. The default is the first device. */
  device?: number | string;
  antenna?: string;
}

/** Some devices load firmware and an FPGA image first. */
const OPEN_TIMEOUT_MS = 60_000;

/** A driver can hang while it closes. */
const CLOSE_TIMEOUT_MS = 2000;

/** A receiver that has fallen behind gets blocks of this length, which are cheaper to decode than short ones. */
const BACKLOG_BLOCK_SECONDS = 0.1;

function sinkOf(tuner: NativeTuner, rate: number, timed: boolean): Sink {
  return {
    rate,
    timed,
    get late() {
      return tuner.status().late;
    },
    write: (at, iq, last) => tuner.write(at, iq, last),
    unkey: () => tuner.unkey(),
  };
}

export async function openLocalTuner(
  driver: Driver,
  spec: LocalSpec,
  transmit?: { tuning: TransmitTuning; timed: boolean },
): Promise<SampleStream> {
  const { title, sampleArray } = driver;
  const { device = "", antenna = "", gain } = spec;
  const settings = {
    amp: false,
    ...spec,
    device,
    antenna,
    gain: typeof gain === "string" ? null : gain,
    agc: gain === "agc",
    ppm: fixedPpm(spec),
    transmit: transmit?.tuning,
  };
  const [reader, closer] = [new Waiter(), new Waiter()];
  const tuner = tuners.open(driver.name, librariesOf(driver), settings, () => {
    reader.wake();
    closer.wake();
  });
  const backlogBytes = 2 * sampleArray.BYTES_PER_ELEMENT * Math.ceil(BACKLOG_BLOCK_SECONDS * spec.rate);
  const buffer = new Uint8Array(Math.max(BLOCK_BYTES, backlogBytes));

  function describeOnceOpen(): TunerDescription | null {
    const { error } = tuner.status();
    const description = tuner.describe();
    if (description === null && error) throw driverError(driver, error);
    return description;
  }

  function take(): SampleBlock | null {
    // The status is read first, so that samples queued just before an error are still delivered.
    const { error } = tuner.status();
    const { bytes, lost } = tuner.read(buffer);
    if (bytes > 0) return { samples: new sampleArray(buffer.buffer, 0, bytes / sampleArray.BYTES_PER_ELEMENT), lost };
    if (error) throw driverError(driver, error);
    return null;
  }

  /** Waits for the device to be released, so that it can be opened again at once. */
  async function close(): Promise<void> {
    tuner.stop();
    await closer.until(() => tuner.status().ended || null, CLOSE_TIMEOUT_MS);
  }

  const description = await reader.until(describeOnceOpen, OPEN_TIMEOUT_MS);
  if (description !== null) {
    const { rate } = description;
    return {
      ...liveStream({ name: `The ${title}`, rate, waiter: reader, take, close }, spec.center),
      control: localControl(tuner, description, driver, transmit?.tuning),
      ...(transmit && { sink: sinkOf(tuner, rate, transmit.timed) }),
    };
  }
  await close();
  throw new DibitError(
    "tuner-stalled",
    `The ${title} did not open within ${OPEN_TIMEOUT_MS / 1000} s. Plug it in again.`,
  );
}
