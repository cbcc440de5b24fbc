/** Watches dibit's process from outside, through Linux's /proc. */
import { readdirSync, readFileSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const TICKS_PER_SECOND = 100;

/** The fields of a `stat` file after the name, which may hold spaces. None if the thread has just ended. */
function statOf(folder: string): string[] {
  try {
    return readFileSync(`${folder}/stat`, "utf8").split(") ")[1].split(" ");
  } catch {
    return [];
  }
}

export class WatchedProcess {
  private readonly folder: string;

  constructor(pid: number | undefined) {
    this.folder = `/proc/${pid}`;
  }

  /** Resident. */
  get megabytes(): number {
    return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`${this.folder}/status`, "utf8"))?.[1]) / 1024;
  }

  get cpuSeconds(): number {
    const [user, system] = statOf(this.folder).slice(11).map(Number);
    return (user + system) / TICKS_PER_SECOND;
  }

  get openFiles(): number {
    return readdirSync(`${this.folder}/fd`).length;
  }

  /** Settles when all threads sleep: dibit has then decoded what it was sent, and its commands have been read here. */
  async idle(): Promise<void> {
    for (let busy = this.busyThread(); busy; busy = this.busyThread()) {
      do await sleep(1);
      while (statOf(busy)[0] === "R");
    }
    await nextTurn();
  }

  /** The main thread is looked at last, since the others hand their work to it. */
  private busyThread(): string | undefined {
    const threads = readdirSync(`${this.folder}/task`).map((id) => `${this.folder}/task/${id}`);
    return threads.findLast((thread) => statOf(thread)[0] === "R");
  }
}
