/** Brings keys and fixed words to the schema's spelling, so that `Type: RTL-SDR` and `color_codes: 1` are understood. */
import { z } from "zod";
import { flag } from "./values.js";

type Shape = z.core.JSONSchema.JSONSchema;

/** One part of a file, twice: with the types that YAML gives its values, and with each value as text. */
export interface Readings {
  typed: unknown;
  written: unknown;
}

/** What all spellings of a word have in common. */
export const fold = (word: string): string =>
  word.toLowerCase().replace(/[-_ ]/g, "").replace("colour", "color").replace("centre", "center");

function alternatives(shape: unknown): Shape[] {
  if (typeof shape !== "object" || shape === null) return [];
  const { anyOf, oneOf } = shape as Shape;
  return (anyOf ?? oneOf)?.flatMap(alternatives) ?? [shape as Shape];
}

function spelt(word: string, known: readonly unknown[]): string {
  return known.find((other): other is string => typeof other === "string" && fold(other) === fold(word)) ?? word;
}

function partOf({ typed, written }: Readings, key: string | number): Readings {
  return { typed: Reflect.get(Object(typed), key), written: Reflect.get(Object(written), key) };
}

function respellMapping(mapping: Readings, keys: string[], shapes: Shape[]): object {
  const known = shapes.flatMap(({ properties }) => Object.keys(properties ?? {}));
  const taken = new Set(keys);
  const entries = keys.map((given) => {
    // A key that is given in two spellings keeps one of them, which is then refused.
    const key = taken.has(spelt(given, known)) ? given : spelt(given, known);
    taken.add(key);
    const inner = shapes.flatMap((shape) => alternatives(shape.properties?.[key] ?? shape.additionalProperties));
    return [key, respellValue(partOf(mapping, given), inner)];
  });
  return Object.fromEntries(entries);
}

const takesOnly = (shapes: Shape[], ...types: Shape["type"][]): boolean =>
  shapes.every(({ type }) => types.includes(type));

function respellScalar({ typed, written }: Readings, shapes: Shape[]): unknown {
  // Text may look like a number: `serial: 00000001`, or hex without a letter.
  const value = takesOnly(shapes, "string") ? written : typed;
  if (typeof value !== "string") return value;
  if (takesOnly(shapes, "boolean")) return flag.safeParse(value).data ?? value;
  if (takesOnly(shapes, "integer", "number") && /^\d+$/.test(value)) return Number(value);
  const words = shapes.flatMap((shape) => shape.enum ?? [shape.const]);
  return spelt(value, words);
}

function respellValue(readings: Readings, shapes: Shape[]): unknown {
  const { typed } = readings;
  if (shapes.length === 0 || typed === null) return typed;
  const items = shapes.flatMap((shape) => alternatives(shape.items));
  if (Array.isArray(typed)) return typed.map((_, n) => respellValue(partOf(readings, n), items));
  if (typeof typed === "object") return respellMapping(readings, Object.keys(typed), shapes);
  if (!takesOnly(shapes, "array")) return respellScalar(readings, shapes);
  const only = respellValue(readings, items);
  // `slots: 1, 2` is left to be refused as no list, which says more than that its entry is no number.
  return typeof only === "string" && takesOnly(items, "integer", "number") ? only : [only];
}

/** Also makes a list of a single value, and text, a number or a flag of a value, where only that will do. */
export function respell(readings: Readings, schema: z.ZodType): unknown {
  return respellValue(readings, alternatives(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" })));
}
