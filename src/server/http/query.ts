/** Parses a query string against a schema. */

import { z } from "zod";
import { MAX_ADDRESS } from "../../common/address.js";
import { DibitError } from "../../common/errors.js";
import { suggest } from "../../common/suggest.js";

export const integer = (min: number, max: number): z.ZodType<number> => {
  const message = `Give a whole number from ${min} to ${max}.`;
  return z
    .string()
    .regex(/^\d{1,9}$/, message)
    .transform(Number)
    .pipe(z.number().min(min, message).max(max, message));
};

export const address = integer(0, MAX_ADDRESS);

/** Ignores parameters with an empty value, because HTML forms send their empty fields. */
export function parseQuery<Query extends z.ZodObject>(query: Query, parameters: URLSearchParams): z.infer<Query> {
  const known = Object.keys(query.shape);
  const given: Record<string, string> = {};
  for (const [text, value] of parameters) {
    if (text === "token") continue;
    const key = text.replace("color", "colour");
    if (!known.includes(key))
      throw new DibitError("bad-query", `There is no parameter "${key}". ${suggest(key, known)}`);
    if (key in given) throw new DibitError("bad-query", `${key}: Give it once.`);
    if (value !== "") given[key] = value;
  }
  const { data, error } = query.safeParse(given);
  if (!error) return data;
  const [{ path, message }] = error.issues;
  throw new DibitError("bad-query", `${String(path[0])}: ${message}`);
}
