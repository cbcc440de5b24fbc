/** Writes the YAML file and the lists beside it. */
import { accessSync, constants, lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, dirname, join, win32 } from "node:path";
import { DibitError } from "../../common/errors.js";
import { replaceFile } from "../../common/replace-file.js";

const LISTS_FOLDER = "lists";
const MAX_STEM_LENGTH = 48;

const REASONS: Record<string, string> = {
  EACCES: "permission is denied, for it or its folder",
  EPERM: "permission is denied, for it or its folder",
  EROFS: "its file system is read-only",
  ENOSPC: "the disk is full",
  EBUSY: "it is mounted by itself. Mount its folder instead",
};

function explained(path: string, write: () => void): void {
  try {
    write();
  } catch (cause) {
    if (cause instanceof DibitError) throw cause;
    const { code = "" } = cause as NodeJS.ErrnoException;
    throw new DibitError("cannot-write", `Cannot write ${basename(path)}: ${REASONS[code] ?? code}.`, { cause });
  }
}

/** Keeps the file's permissions, and a link to it. `check` runs at the last moment, and throws to keep the old file. */
export function writeConfigFile(path: string, content: Uint8Array, check: () => void): void {
  explained(path, () => {
    const old = statSync(path, { throwIfNoEntry: false });
    if (old) accessSync(path, constants.W_OK);
    replaceFile(old ? realpathSync(path) : path, content, { like: old, check, sync: true });
  });
}

/** What messages call an uploaded file. */
export const uploadName = (given: string): string => win32.basename(given) || "The file";

/** Where an uploaded file is kept, from the YAML file's folder. Its name only suggests the last part. */
export function listPath(subfolder: string, uploadedName: string): string {
  const [, stem, extension = "txt"] = /^(.*?)(?:\.(csv|tsv|txt|json|xml))?$/is.exec(win32.basename(uploadedName)) ?? [];
  const safeStem = stem.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "");
  return `${LISTS_FOLDER}/${subfolder}/${[...safeStem].slice(0, MAX_STEM_LENGTH).join("") || "list"}.${extension}`;
}

/** `path` is from `listPath`. A link is never followed, as it could lead out of the folder. Returns what undoes it. */
export function writeList(folder: string, path: string, content: Uint8Array): () => void {
  const target = join(folder, path);
  let replaced: Buffer | undefined;
  explained(path, () => {
    let inner = realpathSync(folder);
    for (const name of dirname(path).split("/")) {
      inner = join(inner, name);
      mkdirSync(inner, { recursive: true });
      if (realpathSync(inner) === inner) continue;
      throw new DibitError("cannot-write", `Cannot write ${path}: "${name}" is a link, which is not followed.`);
    }
    if (lstatSync(target, { throwIfNoEntry: false })?.isFile()) replaced = readFileSync(target);
    replaceFile(target, content, { sync: true });
  });
  return () => explained(path, () => (replaced ? replaceFile(target, replaced, { sync: true }) : rmSync(target)));
}
