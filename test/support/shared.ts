import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

/** Recordings and vectors that belong to others lie beside the checkout. Tests that need them skip without them. */
export const sharedPath = (path: string) => fileURLToPath(new URL(`../../../shared/${path}`, import.meta.url));

export const hasShared = existsSync(sharedPath("README.md"));

export const sharedLines = (path: string) =>
  hasShared
    ? readFileSync(sharedPath(path), "utf8")
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line))
    : [];

export const vectors = (kind: string) => sharedLines("standard/vectors.jsonl").filter((vector) => vector.kind === kind);
