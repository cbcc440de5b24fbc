/** Reads parts of a file that has errors elsewhere, so that one run can list the errors between keys too. */
import type { z } from "zod";
import type { Unchecked } from "./kit.js";

export const mappingOf = (given: unknown): Record<string, unknown> => (typeof given === "object" ? { ...given } : {});

export const listOf = (given: unknown): unknown[] => (Array.isArray(given) ? given : []);

/** Parses each key alone. One that is switched off is undefined, as if it were left out. */
export function unchecked<Keys extends Record<string, z.ZodType>>(
  keys: Keys,
  given: unknown,
): Unchecked<z.infer<z.ZodObject<Keys>>> {
  const entries = Object.entries(mappingOf(given))
    .filter(([key]) => Object.hasOwn(keys, key))
    .map(([key, value]) => {
      const { success, data } = keys[key].safeParse(value);
      return [key, success ? data : null];
    });
  return Object.fromEntries(entries);
}
