/** Finishes the recordings that a crash or a power cut left unfinished. */

import { readdir, readFile, rm, stat } from "node:fs/promises";
import { uptime } from "node:os";
import { join } from "node:path";
import type { Warn } from "../../common/errors.js";
import type { CallEndEvent } from "../../events/calls.js";
import { BURST_FRAMES } from "../../events/voice-run.js";
import { FRAME_SAMPLES, SAMPLE_RATE } from "../../vocoder/model.js";
import type { CallInfo } from "../listener.js";
import { DRAFTS_FOLDER, Draft, type RecordedEnd } from "./draft.js";
import { recordingName } from "./names.js";

const BURST_SAMPLES = BURST_FRAMES * FRAME_SAMPLES;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Process ids are reused after a reboot, and in a container dibit's own id is the same on every start. */
async function isAbandoned(path: string, pid: number): Promise<boolean> {
  if (pid === process.pid || !isRunning(pid)) return true;
  return (await stat(path)).mtimeMs < Date.now() - 1000 * uptime();
}

/** Skips lines that do not parse, because the last one may be truncated. */
function parseJournal(journal: string): (CallInfo | CallEndEvent)[] {
  return journal.split("\n").flatMap((line) => {
    try {
      return [JSON.parse(line)];
    } catch {
      return [];
    }
  });
}

/** Reconstructs the `call.end` of a call whose journal has none. */
function reconstructEnd(start: CallInfo, latest: CallInfo, samples: number): CallEndEvent {
  const duration = samples / SAMPLE_RATE;
  return {
    ...latest,
    type: "call.end",
    time: new Date(Date.parse(start.time) + 1000 * duration).toISOString(),
    streamTime: start.streamTime + duration,
    duration,
    reason: "end-of-input",
    bursts: Math.floor(samples / BURST_SAMPLES),
    lostBursts: 0,
    snr: null,
    frequencyError: null,
    bitErrorRate: null,
  };
}

/** Returns null for a draft that holds no speech. */
async function repair(draft: Draft, folder: string): Promise<RecordedEnd | null> {
  const events = parseJournal(await readFile(draft.pathOf("journal"), "utf8"));
  const [start, last] = [events[0], events[events.length - 1]];
  await draft.adopt();
  if (!start || start.type === "call.end" || draft.length === 0) return null;
  const end = last.type === "call.end" ? last : reconstructEnd(start, last, draft.length);
  const recorded = { ...end, recording: recordingName(start, end) };
  // A WAV file that was already in place also has the call's last moments, which the draft may lack.
  const published = await stat(join(folder, recorded.recording)).catch(() => null);
  if (published && published.size > 2 * draft.length) return recorded;
  await draft.publish(recorded);
  await draft.sync();
  return recorded;
}

/** Returns the repaired calls. A draft that cannot be repaired now is left for the next start. */
export async function repairDrafts(folder: string, warn: Warn): Promise<RecordedEnd[]> {
  const repaired: RecordedEnd[] = [];
  for (const file of await readdir(join(folder, DRAFTS_FOLDER)).catch(() => [])) {
    const [, name, pid, suffix] = /^((\d+)-[\w-]+)\.(journal|wav\.tmp|json\.tmp|new\.tmp)$/.exec(file) ?? [];
    if (!name) continue;
    const draft = new Draft(folder, name);
    const path = join(folder, DRAFTS_FOLDER, file);
    try {
      if (!(await isAbandoned(path, Number(pid)))) continue;
      if (suffix !== "journal") {
        await rm(path, { force: true });
        continue;
      }
      const end = await repair(draft, folder);
      if (end) repaired.push(end);
      await draft.remove();
    } catch (error) {
      warn(`Cannot repair the unfinished recording ${draft.pathOf("pcm")}: ${(error as Error).message}`);
      await draft.close();
    }
  }
  return repaired;
}
