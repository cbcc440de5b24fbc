/** Parses the metadata that SDR programs put in the file names of their recordings. */
import { basename, extname } from "node:path";
import type { FileFormat } from "./schema.js";

export interface FileNameInfo {
  format?: FileFormat;
  rate?: number;
  center?: number;
  startTime?: number;
}

const SUFFIXES: Record<string, FileFormat> = {
  ".cu8": "cu8",
  ".data": "cu8",
  ".cs8": "cs8",
  ".cs16": "cs16",
  ".cf32": "cf32",
  ".cfile": "cf32",
  ".s16": "s16",
  ".dis": "s16",
  ".wav": "wav",
  ".sigmf": "sigmf",
  ".sigmf-meta": "sigmf",
  ".sigmf-data": "sigmf",
  ".bursts": "bursts",
  ".hex": "bursts",
  ".sdriq": "sdriq",
  ".dmrd": "dmrd",
  ".pcap": "pcap",
  ".pcapng": "pcap",
  ".bits": "bits",
  ".amb": "amb",
  ".ambe": "ambe",
  ".mbe": "mbe",
};

const DIS_RATE = 48_000;

/** A lower number in a name, as in `tap_48kHz` or `2.4M`, is a sample rate or a bandwidth. */
const MIN_CENTER = 20e6;

const PREFIXES: Record<string, number> = { k: 1e3, m: 1e6, g: 1e9 };
const QUANTITY = /(?<![a-z\d])(\d{1,11}(?:[.,]\d+)?) ?([kmg]?)(hz|sps|)(?![a-z\d])/gi;
const GQRX = /gqrx_\d{8}_\d{6}_(?<center>\d{1,11})(?!\d)(?:_(?<rate>\d{1,9})_fc)?/i;
const SDRTRUNK = /^\d{8}_\d{6}_(?<center>\d{8,10})_.*(baseband\.wav|\.bits|\.mbe)$/i;
const COMPACT_TIME = /(?<!\d)(?<y>\d{4})(?<mo>\d\d)(?<d>\d\d)_(?<h>\d\d)(?<mi>\d\d)(?<s>\d\d)(?<zone>Z?)(?!\d)/;
const SDRPP_TIME = /(?<h>\d\d)-(?<mi>\d\d)-(?<s>\d\d)_(?<d>\d\d)-(?<mo>\d\d)-(?<y>\d{4})/;

/** Follows rtl_433's convention: `M` or `Hz` marks a frequency, and `k` or `sps` a sample rate. */
function parseQuantities(name: string): FileNameInfo {
  const info: FileNameInfo = {};
  for (const [, digits, prefix, unit] of name.matchAll(QUANTITY)) {
    const value = Math.round(Number(digits.replace(",", ".")) * (PREFIXES[prefix.toLowerCase()] ?? 1));
    const kind = unit.toLowerCase() || prefix;
    if ((kind === "hz" || kind === "M") && value >= MIN_CENTER) info.center ??= value;
    if ((kind === "sps" || kind.toLowerCase() === "k") && value > 0) info.rate ??= value;
  }
  return info;
}

function startTimeOf(name: string): number | undefined {
  const found = (COMPACT_TIME.exec(name) ?? SDRPP_TIME.exec(name))?.groups;
  if (!found) return undefined;
  const { y, mo, d, h, mi, s, zone } = found;
  // GQRX writes UTC without saying so; hackrf_transfer writes a Z after local time.
  const utc = GQRX.test(name) || (zone === "Z" && !/HackRF_\d{8}/.test(name));
  return Date.parse(`${y}-${mo}-${d}T${h}:${mi}:${s}${utc ? "Z" : ""}`) || undefined;
}

export function parseFileName(path: string): FileNameInfo {
  const [name, suffix] = [basename(path), extname(path).toLowerCase()];
  const gqrx = GQRX.exec(name)?.groups;
  const { rate, center } = parseQuantities(name);
  return {
    format: SUFFIXES[suffix] ?? (gqrx?.rate ? "cf32" : undefined),
    rate: suffix === ".dis" ? DIS_RATE : Number(gqrx?.rate) || rate,
    center: Number((gqrx ?? SDRTRUNK.exec(name)?.groups)?.center) || center,
    startTime: startTimeOf(name),
  };
}
