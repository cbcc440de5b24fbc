/** Brings keys and fixed words to the schema's spelling, so that `Type: RTL-SDR` and `color_codes: 1` are understood. */
import { z } from "zod";

type Shape = z.core.JSONSchema.JSONSchema;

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

function respellMapping(mapping: object, shapes: Shape[]): object {
  const known = shapes.flatMap(({ properties }) => Object.keys(properties ?? {}));
  const taken = new Set(Object.keys(mapping));
  const entries = Object.entries(mapping).map(([written, value]) => {
    // A key that is given in two spellings keeps one of them, which is then refused.
    const key = taken.has(spelt(written, known)) ? written : spelt(written, known);
    taken.add(key);
    const inner = shapes.flatMap((shape) => alternatives(shape.properties?.[key] ?? shape.additionalProperties));
    return [key, respellValue(value, inner)];
  });
  return Object.fromEntries(entries);
}

function respellValue(value: unknown, shapes: Shape[]): unknown {
  if (shapes.length === 0 || value === null) return value;
  if (Array.isArray(value)) {
    const inner = shapes.flatMap(({ items }) => alternatives(items));
    return value.map((item) => respellValue(item, inner));
  }
  if (typeof value === "object") return respellMapping(value, shapes);
  if (shapes.every(({ type }) => type === "array")) return respellValue([value], shapes);
  if (typeof value !== "string") return value;
  if (/^\d+$/.test(value) && shapes.every(({ type }) => type === "integer" || type === "number")) return Number(value);
  const words = shapes.flatMap((shape) => shape.enum ?? [shape.const]);
  return spelt(value, words);
}

/** Also makes a list of a single value, and a number of quoted digits, where only those will do. The rest is left. */
export function respell(data: unknown, schema: z.ZodType): unknown {
  return respellValue(data, alternatives(z.toJSONSchema(schema, { io: "input", unrepresentable: "any" })));
}
