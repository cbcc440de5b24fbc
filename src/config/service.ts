/** The keys for the history, and for the services that events are passed on to. */
import { z } from "zod";
import { age, text } from "./values.js";

export const history = z.strictObject({
  path: text,
  maxAge: age.optional(),
  maxRecords: z.int().min(1).default(1_000_000),
});

export const serviceKeys = { history: history.optional() };

export type ServiceConfig = z.infer<z.ZodObject<typeof serviceKeys>>;
