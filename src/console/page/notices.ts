import { byId, element, refill } from "./dom.js";

export interface Notice {
  tone: "bad" | "warn" | "info";
  title: string;
  /** The cause, and what to do. */
  text: string;
}

const byTopic = new Map<string, Notice[]>();

/** Replaces what stands at the top of the page on this topic. */
export function notify(topic: "connection" | "health" | "audio", ...notices: Notice[]): void {
  byTopic.set(topic, notices);
  const lines = [...byTopic.values()].flat();
  refill(
    byId("notices"),
    ...lines.map(({ tone, title, text }) => element("p", `notice ${tone}`, element("strong", {}, title), " ", text)),
  );
}
