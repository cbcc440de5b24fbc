import { type Logger, pino } from "pino";
import type { Output } from "../bus/output.js";
import { printable } from "../common/printable.js";
import type { SourcePpmEvent } from "../events/discovery.js";
import type { DibitEvent } from "../events/index.js";
import { CONTRADICTION_PPM, isWorthCorrecting } from "../events/ppm.js";

/** Bytes. Beyond this, lines are dropped because the reader has stalled. */
const MAX_BACKLOG = 1 << 20;

const OVERLOAD_INTERVAL_SECONDS = 60;

function plainLine(json: string): string {
  const { time, level, msg } = JSON.parse(json) as { time: string; level: string; msg: string };
  return `${new Date(time).toTimeString().slice(0, 8)}  ${level}: ${msg}`;
}

/** JSON Lines for a journal or a file; on a terminal, the message alone. */
export function createLogger(level: string, stream: NodeJS.WriteStream): Logger {
  const write = (json: string): void => {
    if (stream.writableLength > MAX_BACKLOG) return;
    stream.write(`${printable(stream.isTTY ? plainLine(json) : json.trimEnd())}\n`);
  };
  const formatters = { level: (label: string) => ({ level: label }) };
  return pino({ level, base: null, timestamp: pino.stdTimeFunctions.isoTime, formatters }, { write });
}

function logEvent(log: Logger, event: DibitEvent): void {
  if (event.type === "source.opened") log.info({ event }, `Source ${event.name} is open.`);
  if (event.type === "source.ended") log.info({ event }, `Source ${event.name} has ended.`);
  if (event.type === "source.lost") {
    const retry = event.retryIn === null ? "" : ` Trying again in ${event.retryIn} s.`;
    log.error({ event }, `Source ${event.name}: ${event.reason}${retry}`);
  }
  if (event.type === "source.gain") log.debug({ event }, `Source ${event.name} has a gain of ${event.gain} dB.`);
}

/** A machine that is too slow loses samples twice a second, for as long as it runs. */
function overloadLog(log: Logger): (event: DibitEvent) => void {
  const loggedAt = new Map<string, number>();
  return (event) => {
    if (event.type === "source.opened") loggedAt.delete(event.name);
    if (event.type !== "source.overloaded") return;
    if (event.streamTime - (loggedAt.get(event.name) ?? -Infinity) < OVERLOAD_INTERVAL_SECONDS) return;
    loggedAt.set(event.name, event.streamTime);
    log.warn({ event }, `Source ${event.name} is not decoded as fast as it arrives. Try a lower rate.`);
  };
}

/** Under `gain: auto`, clipping passes by itself unless the gain is already the lowest. */
function clippingLog(log: Logger): (event: DibitEvent) => void {
  const atLowestGain = new Map<string, boolean>();
  return (event) => {
    if (event.type === "source.opened") atLowestGain.delete(event.name);
    if (event.type === "source.gain") atLowestGain.set(event.name, event.lowest);
    if (event.type !== "source.clipping" || !event.clipping || atLowestGain.get(event.name) === false) return;
    const advice = atLowestGain.has(event.name) ? "Use an attenuator or a filter." : "Lower its gain.";
    log.warn({ event }, `Source ${event.name} is clipping. ${advice}`);
  };
}

const doubtOf = ({ name, ppm, alternative }: SourcePpmEvent): string =>
  `Source ${name} may be decoding a neighbouring channel: its crystal is off by either ${ppm} or ${alternative} ppm. ` +
  `dibit assumes ${ppm} until it can tell. If the calls are not the expected ones, set ppm: ${alternative}.`;

/** A crystal drifts all the time, so only a larger change is logged again. */
function ppmLog(log: Logger): (event: DibitEvent) => void {
  const logged = new Map<string, number>();
  const doubted = new Set<string>();
  return (event) => {
    if (event.type !== "source.ppm" || !(event.applied || isWorthCorrecting(event))) return;
    const { name, ppm, applied, alternative } = event;
    if (alternative !== undefined) {
      if (!doubted.has(name)) log.warn({ event }, doubtOf(event));
      doubted.add(name);
      logged.delete(name);
      return;
    }
    if (Math.abs(ppm - (logged.get(name) ?? Infinity)) < CONTRADICTION_PPM) return;
    logged.set(name, ppm);
    if (applied) return log.info({ event }, `Source ${name} is corrected for a crystal error of ${ppm} ppm.`);
    const level = Math.abs(ppm) >= CONTRADICTION_PPM ? "warn" : "info";
    log[level]({ event }, `Source ${name} is off frequency. Add ${ppm} to its ppm, or set ppm: auto.`);
  };
}

/** A hotspot that hears only its owner's radio never has a confirmed estimate, and stays off its channel. */
function stationPpmLog(log: Logger): (event: DibitEvent) => void {
  const warned = new Set<string>();
  return (event) => {
    if (event.type !== "source.ppm" || event.alternative !== undefined || warned.has(event.name)) return;
    const { name, ppm, stationPpm = ppm } = event;
    if (Math.abs(ppm - stationPpm) < CONTRADICTION_PPM) return;
    warned.add(name);
    const advice = `One radio cannot confirm a correction of ${ppm} ppm. If that radio is on frequency, set ppm: ${ppm}.`;
    log.warn({ event }, `The station on ${name} receives and transmits off frequency. ${advice}`);
  };
}

/** Logs the health of the sources. */
export function sourceLog(log: Logger): Output {
  return {
    start({ events }) {
      events.subscribe((event) => logEvent(log, event));
      events.subscribe(overloadLog(log));
      events.subscribe(clippingLog(log));
      events.subscribe(ppmLog(log));
      events.subscribe(stationPpmLog(log));
    },
  };
}
