import { readFileSync } from "node:fs";
import { DibitError } from "./errors.js";

type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** Windows-1252 differs from Latin-1 only at 0x80 to 0x9f. Node's own decoder has been plain Latin-1 in some releases. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

const REASONS: Record<string, string> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EISDIR: "it is a folder, not a file",
};

/** Turns the failure of a file system call into a message that names the file. */
export function unreadable(path: string, cause: unknown): DibitError {
  const { code = "", message } = cause as NodeJS.ErrnoException;
  const kind = code === "ENOENT" || code === "ENOTDIR" ? "file-missing" : "file-unreadable";
  return new DibitError(kind, `Cannot read ${path}: ${REASONS[code] ?? message}.`, { cause });
}

/** Tells the encoding from the first bytes: by the byte-order mark, else by where ASCII in UTF-16 leaves its zeros. */
export function encodingOf(bytes: Uint8Array): Encoding {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = bytes.subarray(0, 4096);
  const zeros = [0, 0];
  for (let n = 0; n < head.length; n++) if (head[n] === 0) zeros[n & 1]++;
  if (Math.max(...zeros) <= head.length / 32) return "utf-8";
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function fromWindows1252(bytes: Uint8Array): string {
  const latin1 = Buffer.from(bytes).toString("latin1").replace(/^ï»¿/, "");
  return latin1.replace(/[\x80-\x9f]/g, (control) => WINDOWS_1252[control.charCodeAt(0) - 0x80]);
}

function characters(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    return new TextDecoder(encoding, { fatal: encoding === "utf-8" }).decode(bytes);
  } catch {
    return fromWindows1252(bytes);
  }
}

/** Text as people save it (UTF-8, UTF-16 or Windows-1252), without its byte-order mark and with LF line ends. */
export function decodeText(bytes: Uint8Array, name: string): string {
  const text = characters(bytes);
  if (text.includes("\0")) {
    throw new DibitError("file-not-text", `${name} is not a text file. Save it as plain text in UTF-8.`);
  }
  return text.replace(/\r\n?/g, "\n");
}

function readBytes(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
}

export function readTextFile(path: string): string {
  return decodeText(readBytes(path), path);
}
