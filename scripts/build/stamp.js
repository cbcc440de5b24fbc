import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { BUILD_FOLDER, inRoot, textOf } from "./checkout.js";

/**
 * @typedef {object} Files
 * @property {string[]} paths Files and folders.
 * @property {RegExp} [except]
 */

/**
 * @param {string} path
 * @param {RegExp} [except]
 * @returns {string[]}
 */
function describe(path, except) {
  const stats = except?.test(path) ? undefined : statSync(inRoot(path), { throwIfNoEntry: false });
  if (!stats) return [];
  if (!stats.isDirectory()) return [`${path} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`];
  return readdirSync(inRoot(path)).flatMap((name) => describe(`${path}/${name}`, except));
}

/** @param {Files} files */
function digest({ paths, except }) {
  const lines = paths.flatMap((path) => describe(path, except));
  return createHash("sha256").update(lines.join("\n")).digest("hex");
}

/** Records that something was built, and holds until one of its inputs, outputs or settings changes. */
export class Stamp {
  /**
   * @param {string} name
   * @param {{ inputs: Files, outputs: Files, settings?: unknown[] }} of
   */
  constructor(name, { inputs, outputs, settings = [] }) {
    this.path = `${BUILD_FOLDER}/${name}.stamp`;
    this.outputs = outputs;
    // Taken before the work, so that a file that is saved meanwhile is built next time.
    this.inputs = JSON.stringify([digest(inputs), ...settings]);
  }

  get holds() {
    return textOf(this.path) === this.inputs + digest(this.outputs);
  }

  write() {
    mkdirSync(inRoot(BUILD_FOLDER), { recursive: true });
    writeFileSync(inRoot(this.path), this.inputs + digest(this.outputs));
  }

  /**
   * Renews the stamps if the work runs to its end.
   * @param {Stamp[]} stamps
   * @param {() => Promise<void>} work
   */
  static async renew(stamps, work) {
    for (const { path } of stamps) rmSync(inRoot(path), { force: true });
    await work();
    for (const stamp of stamps) stamp.write();
  }
}
