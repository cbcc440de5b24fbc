/** The kinds of value in a configuration, as people write them. */
import { z } from "zod";
import { parseHertz } from "../common/hertz.js";
import { hertzFault } from "./plan.js";

function hertz(kind: "frequency" | "rate"): z.ZodType<number> {
  return z.union([z.number(), z.string()]).transform((written, context) => {
    const value = parseHertz(String(written));
    const fault = hertzFault(kind, value);
    if (fault) context.addIssue(fault);
    return value ?? z.NEVER;
  });
}

export const frequency = hertz("frequency");

export const rate = hertz("rate");

/** A number, which may carry its unit or a decimal comma. */
export function measure(unit: string, number: z.ZodNumber): z.ZodType<number> {
  const written = new RegExp(`^([+-]?\\d+(?:[.,]\\d+)?) *(?:${unit})?$`, "i");
  return z.preprocess((value) => {
    const digits = typeof value === "string" ? written.exec(value)?.[1] : undefined;
    return digits === undefined ? value : Number(digits.replace(",", "."));
  }, number);
}

/** YAML 1.2 reads `yes` and `on` as text, but people mean them as true. */
export const flag = z.union([z.boolean(), z.stringbool()], "This must be true or false.");

export const text = z.string().trim().min(1);

export const name = text.max(64).regex(/^[^,\p{Cc}]*$/u, "A name holds no comma or control character.");
