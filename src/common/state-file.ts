/** Small JSON files in which dibit keeps what it has learned. Losing one only means learning it again. */
import { mkdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { replaceFile } from "./replace-file.js";

/** systemd sets STATE_DIRECTORY, to a list, for a unit that has `StateDirectory=`. */
export function statePath(name: string): string {
  const { DIBIT_STATE_DIR, STATE_DIRECTORY, XDG_STATE_HOME } = process.env;
  const folder =
    DIBIT_STATE_DIR ||
    STATE_DIRECTORY?.split(":")[0] ||
    join(XDG_STATE_HOME || join(homedir(), ".local/state"), "dibit");
  return join(folder, name);
}

/** Null if the file is missing, damaged, or of another version. The caller must still check its fields. */
export function readState(name: string, version: number): Record<string, unknown> | null {
  try {
    const state = JSON.parse(readFileSync(statePath(name), "utf8")) as Record<string, unknown>;
    return state.version === version ? state : null;
  } catch {
    return null;
  }
}

/** Returns the error if it cannot be written. */
export function writeState(name: string, version: number, state: object): Error | null {
  try {
    const path = statePath(name);
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, `${JSON.stringify({ version, ...state }, null, 2)}\n`);
    return null;
  } catch (error) {
    return error as Error;
  }
}
