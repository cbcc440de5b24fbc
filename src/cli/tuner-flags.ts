/** The flags with which `listen` and `scan` choose and set a tuner. */
import { DibitError } from "../common/errors.js";
import { firstDevice } from "../sdr/devices.js";
import { sourceTypeOf } from "../sdr/sources.js";
import type { Tuning } from "../sdr/tuning.js";

export interface TunerFlags extends Partial<Pick<Tuning, "rate" | "gain" | "ppm">> {
  tuner?: string;
  device?: string;
  host?: string;
  port?: number;
}

type TunerEntry = { type: string } & Record<string, unknown>;

const refusal = (message: string): DibitError => new DibitError("bad-tuning", message);

const isSoapyArguments = (device: string): boolean => device.includes("=");

function localTuner({ tuner, device }: TunerFlags): TunerEntry {
  if (device === undefined) return tuner === undefined ? firstDevice() : { type: tuner };
  const type = tuner ?? (isSoapyArguments(device) ? "soapy" : firstDevice().type);
  if (isSoapyArguments(device) !== (type === "soapy")) {
    throw refusal(`--device ${device} does not name a tuner of the type ${type}. Run dibit devices to list them.`);
  }
  if (type === "soapy") return { type, device };
  return /^\d\d?$/.test(device) ? { type, index: Number(device) } : { type, serial: device };
}

/** The keys of a YAML source. Only what was asked for is set, so that the defaults stay dibit's. */
export function tunerEntry(flags: TunerFlags): TunerEntry {
  const { tuner, device, host, port, rate, gain, ppm } = flags;
  if (tuner !== undefined && !sourceTypeOf({ type: tuner })?.driver) {
    if (device !== undefined)
      throw refusal(`--device is for a tuner on this machine. ${tuner} takes --host and --port.`);
    return { type: tuner, host, port, rate, gain, ppm };
  }
  if (host !== undefined || port !== undefined) {
    const advice = "Add --tuner rtl_tcp or --tuner spyserver. The port of listen's console is --console-port.";
    throw refusal(`--host and --port are for a tuner on the network. ${advice}`);
  }
  return { ...localTuner(flags), rate, gain, ppm };
}
