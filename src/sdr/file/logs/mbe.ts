/** sdrtrunk's call recording: JSON with the call's addresses, and its frames with their times. */
import { MAX_ADDRESS } from "../../../common/address.js";
import { fromHex } from "../../../common/bits.js";
import { decodeText } from "../../../common/text-file.js";
import type { CallLabel, LoggedFrame } from "../../log-entry.js";
import type { ByteInput } from "../byte-input.js";
import { malformed } from "../malformed.js";
import { type Log, validTime, withStartTime } from "./log.js";

type JsonObject = Partial<Record<string, unknown>>;

/** Over an hour of speech. */
const MAX_BYTES = 2 ** 24;
/** The years 2001 to 2286 in seconds. As ms, they would lie in 1970. */
const EPOCH_SECONDS = { first: 1e9, last: 1e10 };
const FRAME = /^[\da-f]{18}$/i;

const isObject = (value: unknown): value is JsonObject => typeof value === "object" && value !== null;

export const looksLikeMbe = (text: string): boolean =>
  /^\s*\{/.test(text) && /"frames"\s*:/.test(text) && /"(protocol|hex)"\s*:/.test(text);

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A file that was cut short is closed after its last whole frame. */
function parseLeniently(text: string): { json: unknown; whole: boolean } {
  const json = parseJson(text);
  if (json !== undefined) return { json, whole: true };
  return { json: parseJson(`${text.slice(0, text.lastIndexOf("}") + 1)}]}`), whole: false };
}

function wholeNumber(value: unknown, max: number): number | undefined {
  const number = /^\s*\d+\s*$/.test(typeof value === "object" ? "" : String(value)) ? Number(value) : undefined;
  return number !== undefined && number <= max ? number : undefined;
}

/** In ms since 1970, as sdrtrunk writes it. Other programs write seconds, with or without a fraction. */
function timeOf(written: unknown): number | undefined {
  const time = /^\s*\d+(\.\d+)?\s*$/.test(typeof written === "object" ? "" : String(written))
    ? Number(written)
    : undefined;
  const isSeconds = time !== undefined && time >= EPOCH_SECONDS.first && time < EPOCH_SECONDS.last;
  return validTime(isSeconds ? Math.round(1000 * time) : time);
}

/** Times in whole seconds cannot show a lost burst. They are kept only at the start, and after a pause. */
function withoutCoarseTimes(frames: LoggedFrame[]): LoggedFrame[] {
  if (!frames.every(({ time = 0 }) => time % 1000 === 0)) return frames;
  return frames.map((frame, n) =>
    (frame.time ?? 0) - (frames[n - 1]?.time ?? -Infinity) > 1000 ? frame : { ...frame, time: undefined },
  );
}

function labelOf(json: JsonObject, frames: unknown[]): CallLabel {
  const first = (key: string): number | undefined =>
    frames
      .map((frame) => (isObject(frame) ? wholeNumber(frame[key], 0xff) : undefined))
      .find((value) => value !== undefined);
  const [algorithm, keyId] = [first("encryption_algorithm"), first("encryption_key_id")];
  const encrypted = json.encrypted === true || json.encrypted === "true" || Boolean(algorithm);
  return {
    source: wholeNumber(json.from, MAX_ADDRESS) ?? null,
    destination: wholeNumber(json.to, MAX_ADDRESS) ?? null,
    group: typeof json.call_type === "string" ? /group|all\b/i.test(json.call_type.replace(/call/gi, "")) : null,
    encrypted,
    ...(encrypted && { algorithm, keyId }),
  };
}

async function* framesOf(input: ByteInput): AsyncGenerator<LoggedFrame[]> {
  const bytes = await input.peek(Math.min(input.size ?? MAX_BYTES, MAX_BYTES));
  if (input.closed) return;
  const { json, whole } = parseLeniently(decodeText(bytes, input.name));
  if (!isObject(json) || !Array.isArray(json.frames)) {
    throw malformed(`${input.name} is not a call recording of sdrtrunk, which is JSON with a list of "frames".`);
  }
  const what = `${input.name} is a call recording of sdrtrunk`;
  if (typeof json.protocol === "string" && json.protocol.toUpperCase() !== "DMR") {
    throw malformed(`${what}, but of ${JSON.stringify(json.protocol.slice(0, 40))} and not of DMR.`);
  }
  const call = labelOf(json, json.frames);
  const frames = json.frames.map((frame: unknown): LoggedFrame | null =>
    isObject(frame) && typeof frame.hex === "string" && FRAME.test(frame.hex)
      ? { kind: "frame", frame: fromHex(frame.hex), time: timeOf(frame.time), call }
      : null,
  );
  const good = frames.filter((frame) => frame !== null);
  if (good.length > 0) yield withoutCoarseTimes(good);
  const bad = frames.indexOf(null);
  if (bad >= 0) throw malformed(`${what} whose frame ${bad + 1} has no "hex" of 18 digits. The good frames were read.`);
  if (!whole) throw malformed(`${what} that is cut short after frame ${good.length}. Everything before that was read.`);
}

export const readMbe = (input: ByteInput): Promise<Log> => withStartTime(framesOf(input));
