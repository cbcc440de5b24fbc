/** How figures and parties are written. */
import { badge, type Child, element } from "./dom.js";

export interface Parties {
  source?: number | null;
  destination?: number | null;
  group?: boolean | null;
  alias?: string;
  sourceName?: string;
  destinationName?: string;
}

const STEERING = /(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu;

/** Text that a stranger wrote. It cannot reorder itself or what stands around it. */
export const foreign = (text: string, className = ""): HTMLElement =>
  element("bdi", className, text.replace(/\r\n?/g, "\n").replace(STEERING, "\ufffd"));

/** The number is always shown, because a radio chooses its own alias. */
const party = (number: string, name?: string): HTMLElement =>
  element(
    "span",
    "party",
    name && foreign(name, "name"),
    name && " ",
    element("span", name ? "quiet" : "name", number),
  );

export const sender = ({ source, alias, sourceName }: Parties): HTMLElement =>
  party(String(source ?? "Unknown"), sourceName ?? alias);

export const addressee = ({ destination, group, destinationName }: Parties): HTMLElement =>
  party(`${group ? "TG " : ""}${destination ?? "Unknown"}`, destinationName);

export const parties = (of: Parties): HTMLElement =>
  element("span", "parties", sender(of), element("span", "quiet", " → "), addressee(of));

export const flags = (call: { emergency: boolean; encrypted: boolean }): Child[] => [
  call.emergency && badge("Emergency", "bad"),
  call.encrypted && badge("Encrypted", "warn"),
];

export const seconds = (duration: number): string => `${duration.toFixed(1)} s`;

/** At least as many decimals as a 12.5 kHz raster needs. */
export const megahertz = (hertz: number): string => `${(hertz / 1e6).toFixed(5).replace(/0$/, "")} MHz`;

const TIME = new Intl.DateTimeFormat(undefined, { timeStyle: "medium", hourCycle: "h23" });
const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });

export function moment(iso: string): HTMLElement {
  const date = new Date(iso);
  const day = DAY.format(date) === DAY.format() ? "" : `${DAY.format(date)} `;
  return element("time", { dateTime: iso, title: iso }, day + TIME.format(date));
}

const SPANS = [
  ["d", 86_400],
  ["h", 3600],
  ["min", 60],
] as const;

export function span(duration: number): string {
  const [unit, length] = SPANS.find(([, each]) => duration >= 2 * each) ?? ["s", 1];
  return `${Math.floor(duration / length)} ${unit}`;
}

/** The SNR in dB at which each bar lights. The receiver loses speech at about 2 dB. */
const BARS = [1, 5, 10, 16, 23];

export function signal(snr: number | null, bitErrorRate: number | null = null): HTMLElement {
  const lit = BARS.filter((level) => snr !== null && snr >= level).length;
  const bars = BARS.map((_, n) => element("i", n < lit ? "lit" : ""));
  return element(
    "span",
    "signal",
    snr !== null && element("span", { className: `bars ${lit > 2 ? "good" : "warn"}`, ariaHidden: "true" }, ...bars),
    snr !== null && element("span", { className: "snr", title: "SNR in 12.5 kHz" }, `${Math.round(snr)} dB`),
    bitErrorRate !== null && element("span", "quiet", ` BER ${(100 * bitErrorRate).toFixed(1)}%`),
  );
}
