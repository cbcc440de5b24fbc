/** Of a DMR channel, in Hz. */
export const CHANNEL_WIDTH = 12_500;
export const HALF_CHANNEL = CHANNEL_WIDTH / 2;

const MULTIPLES: Record<string, number> = { "": 1, k: 1e3, m: 1e6, g: 1e9 };

const WRITTEN = /^\+?(?<digits>[\d.][\d.,_ ]*?(?:e\+?\d+)?) ?(?<prefix>[kmg]?)(?:hz|sps|s\/s)?$/;
/** One point alone is always a decimal mark. */
const IN_THOUSANDS = /^[1-9]\d{0,2}(([,_ ])\d{3}(\2\d{3})*|(\.\d{3}){2,})$/;

/** A comma is a decimal mark unless it may group thousands. 439,100 MHz is plain enough; 2,400k could be either. */
function plainDigits(digits: string, prefix: string): string {
  if (prefix === "" && IN_THOUSANDS.test(digits)) return digits.replace(/\D/g, "");
  return prefix === "k" && IN_THOUSANDS.test(digits) ? digits : digits.replace(",", ".");
}

/** Reads a frequency or a rate such as `439412500`, `439.4125 MHz`, `439.4125M` or `48k`. Null if it is not one. */
export function parseHertz(text: string): number | null {
  const parts = WRITTEN.exec(text.trim().toLowerCase().replace(/\s+/g, " "))?.groups;
  if (!parts) return null;
  // Rounding to a millihertz undoes the binary error of 439.4125 × 10⁶.
  const hertz = Math.round(Number(plainDigits(parts.digits, parts.prefix)) * MULTIPLES[parts.prefix] * 1e3) / 1e3;
  return Number.isFinite(hertz) ? hertz : null;
}

export function formatHertz(hertz: number, unit = "Hz"): string {
  const prefix = hertz >= 1e6 ? "M" : hertz >= 1e3 ? "k" : "";
  return `${Number((hertz / MULTIPLES[prefix.toLowerCase()]).toFixed(6))} ${prefix}${unit}`;
}

/** Without a space, so that it can stand in a query. */
export const defaultChannelName = (frequency: number): string => formatHertz(frequency).replace(" ", "");
