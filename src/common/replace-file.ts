import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

interface Replacement {
  /** The file whose owner and permissions to keep. */
  like?: Stats;
  /** Waits for the disk, so that a power cut too leaves the file whole. On an SD card that can take a second. */
  sync?: boolean;
  /** Runs at the last moment, and throws to keep the old file. */
  check?(): void;
}

/** The file may hold secrets, so its draft is never open to more readers than the file. */
function writeDraft(path: string, content: Uint8Array | string, { like, sync }: Replacement): void {
  const file = openSync(path, "wx", like ? 0o600 : 0o666);
  try {
    if (like && (process.getuid?.() === 0 || process.getgroups?.().includes(like.gid))) {
      fchownSync(file, process.getuid?.() === 0 ? like.uid : -1, like.gid);
    }
    if (like) fchmodSync(file, like.mode);
    writeFileSync(file, content);
    if (sync) fsyncSync(file);
  } finally {
    closeSync(file);
  }
}

/** Writes a file atomically: a crash or a full disk leaves it either old or new, and whole. */
export function replaceFile(path: string, content: Uint8Array | string, options: Replacement = {}): void {
  const draft = join(dirname(path), `.${basename(path)}.${crypto.randomUUID()}.tmp`);
  try {
    writeDraft(draft, content, options);
    options.check?.();
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}
