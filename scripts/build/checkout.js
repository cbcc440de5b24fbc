import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** @param {string[]} path */
export const inRoot = (...path) => resolve(ROOT, ...path);

/**
 * Empty if the file cannot be read.
 * @param {string} path
 */
export function textOf(path) {
  try {
    return readFileSync(inRoot(path), "utf8");
  } catch {
    return "";
  }
}

/** What the build keeps for itself. */
export const BUILD_FOLDER = ".build";
