/** Watches dibit's process from outside, through Linux's /proc. */
import { readdirSync, readFileSync } from "node:fs";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";

const TICKS_PER_SECOND = 100;
/** What was sent on a connection that has just closed is never read. */
const READ_TIMEOUT_MS = 1000;

/** The fields of a `stat` file after the name, which may hold spaces. None if the thread has just ended. */
function statOf(folder: string): string[] {
  try {
    return readFileSync(`${folder}/stat`, "utf8").split(") ")[1].split(" ");
  } catch {
    return [];
  }
}

/** A thread that waits for the disk, or is stopped, has not finished either. */
const isBusy = (thread: string): boolean => (statOf(thread)[0] ?? "S") !== "S";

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

  /** From files and sockets alike. */
  get bytesRead(): number {
    return Number(/rchar: (\d+)/.exec(readFileSync(`${this.folder}/io`, "utf8"))?.[1]);
  }

  /**
   * Settles once `bytesRead` has reached `bytes` and all threads sleep. dibit has then decoded what it was sent, and its
   * commands have been read here.
   */
  async idle(bytes: number): Promise<void> {
    const deadline = performance.now() + READ_TIMEOUT_MS;
    while (this.bytesRead < bytes && performance.now() < deadline) await sleep(1);
    for (let busy = this.busyThread(); busy; busy = this.busyThread()) {
      do await sleep(1);
      while (isBusy(busy));
    }
    await nextTurn();
  }

  /** The main thread is looked at last, since the others hand their work to it. */
  private busyThread(): string | undefined {
    return readdirSync(`${this.folder}/task`)
      .map((id) => `${this.folder}/task/${id}`)
      .findLast(isBusy);
  }
}
