import type { z } from "zod";
import type { SchemaKit } from "../schema/kit.js";

const CONDITIONS = ["emergency", "talkgroups", "radios", "words", "channels"] as const;

function ruleSchema({ z, text, name, flag, address, duration }: SchemaKit) {
  const seconds = z.preprocess(
    (written) => (/^\s*[\d.,]+\s*$/.test(String(written)) ? `${written} s` : written),
    duration(0, 86_400),
  );
  const listOf = <Item extends z.ZodType>(item: Item) => z.array(item).min(1).optional();
  return z
    .strictObject({
      name,
      emergency: flag.optional(),
      talkgroups: listOf(address),
      radios: listOf(address),
      words: listOf(text.max(100)),
      channels: listOf(name),
      /** For how long a source must be down. */
      sourceDown: seconds.optional(),
      cooldown: seconds.default(60),
    })
    .superRefine((rule, context) => {
      const given = CONDITIONS.filter((key) => rule[key]);
      if (rule.sourceDown === undefined && given.length === 0) {
        context.addIssue(`Say what raises it, with ${CONDITIONS.join(", ")} or sourceDown.`);
      } else if (rule.sourceDown !== undefined && given.length > 0) {
        context.addIssue(`sourceDown cannot go with ${given[0]}. Give it a rule of its own.`);
      } else if (rule.emergency && rule.words) context.addIssue("A text is never an emergency. Make two rules.");
    });
}

export const alertKeys = (kit: SchemaKit) => ({ alerts: kit.z.array(ruleSchema(kit)).max(100).optional() });

export type AlertRule = z.infer<ReturnType<typeof ruleSchema>>;
