/** Parsers for the values of command-line flags. */
import { InvalidArgumentError } from "commander";
import { parseHertz } from "../common/hertz.js";
import { splitList } from "../events/filter.js";
import { hertzError } from "../schema/hertz-error.js";

type Parser<Value> = (text: string) => Value;

function hertz(kind: "frequency" | "rate"): Parser<number> {
  return (text) => {
    const value = parseHertz(text);
    const error = hertzError(kind, value);
    if (error) throw new InvalidArgumentError(error);
    return value as number;
  };
}

/** As dialled on a radio: a bare number that is too low to be Hz is MHz. */
export const frequency: Parser<number> = (text) =>
  hertz("frequency")(/^\d{1,4}([.,]\d+)?$/.test(text) ? `${text}M` : text);

export const rate = hertz("rate");

const isWithin = (text: string, min: number, max: number): boolean =>
  text.trim() !== "" && Number(text) >= min && Number(text) <= max;

export function integer(min: number, max: number): Parser<number> {
  return (text) => {
    if (/^\d+$/.test(text) && isWithin(text, min, max)) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

export function number(min: number, max: number): Parser<number> {
  return (text) => {
    if (isWithin(text, min, max)) return Number(text);
    throw new InvalidArgumentError(`Give a number from ${min} to ${max}.`);
  };
}

/** A number, with or without its `unit`, or one of `words`. */
function numberOr<const Word extends string>(
  words: readonly Word[],
  unit: RegExp,
  min: number,
  max: number,
): Parser<number | Word> {
  return (text) => {
    if (words.includes(text as Word)) return text as Word;
    const digits = text.replace(unit, "");
    if (isWithin(digits, min, max)) return Number(digits);
    throw new InvalidArgumentError(`Give ${words.join(", ")} or a number from ${min} to ${max}.`);
  };
}

export const gain = numberOr(["auto", "agc"], /db$/i, -100, 100);

export const ppm = numberOr(["auto"], /ppm$/i, -1000, 1000);

export function seconds(text: string): number {
  if (Number.isFinite(Number(text)) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds above 0.");
}

export function file(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give a file.");
  return text;
}

export function folder(text: string): string {
  if (text === "") throw new InvalidArgumentError("Give a folder.");
  return text;
}

/** For a repeatable flag. Each value is split, on commas by default, and duplicates are removed. */
export function listOf<Value>(parse: Parser<Value>, split = splitList): (text: string, previous?: Value[]) => Value[] {
  return (text, previous = []) => {
    const values = split(text).map(parse);
    if (values.length === 0) throw new InvalidArgumentError("The list is empty.");
    return [...new Set([...previous, ...values])];
  };
}

/** Takes `--color-code` for `--colour-code`, and `439.4125 MHz` without quotes for one value. */
export function normaliseArguments(words: readonly string[]): string[] {
  const isUnitAt = (n: number): boolean => /^[kmg]?hz$/i.test(words[n] ?? "") && /\d$/.test(words[n - 1] ?? "");
  return words.flatMap((word, n) => {
    if (isUnitAt(n)) return [];
    return isUnitAt(n + 1) ? word + words[n + 1] : word.replace(/^--color-/, "--colour-");
  });
}
