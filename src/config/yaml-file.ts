import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import { DibitError } from "../common/errors.js";
import { decodeText, encodingOf, unreadable } from "../common/text-file.js";
import type { Fault } from "./faults.js";
import { fold } from "./spelling.js";
import { syntaxFaultsOf } from "./yaml-syntax.js";

const MAX_KIB = 256;
const MAX_ALIASES = 4096;
const MAX_FAULTS_SHOWN = 100;

/** Their values stay as they are written, even where they look like a number: `serial: 00000001`. */
const TEXT_KEYS = new Set([
  "name",
  "serial",
  "token",
  "path",
  "host",
  "device",
  "antenna",
  "username",
  "password",
  "key",
  "data",
  "payload",
  "continuation",
  "text",
  "alias",
  "audio",
  "file",
  "channel",
]);

export interface YamlFile {
  data: unknown;
  /** An error that lists the faults in the order of their lines. */
  refuse(faults: readonly Fault[]): DibitError;
}

/** Takes a key without a value as left out, and keeps text as text. */
function normalise(document: Document): void {
  visit(document, {
    Pair(_, { key, value }) {
      if (!isScalar(key) || typeof key.value !== "string") return;
      if (value === null || (isScalar(value) && value.value === null)) return visit.REMOVE;
      if (isScalar(value) && TEXT_KEYS.has(fold(key.value))) value.value = value.source;
      return;
    },
  });
}

/** Where the key at `path` is written or, if it is missing, the nearest thing that would hold it. */
function offsetOf(document: Document, path: Fault["path"]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.findLast(({ key }) => fold(String(key)) === fold(String(step))) : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}

const keyOf = (path: Fault["path"]): string =>
  path.map((step, n) => (typeof step === "number" ? `[${step}]` : `${n ? "." : ""}${String(step)}`)).join("");

function refusal(path: string, faults: { line: number; message: string }[]): DibitError {
  const sorted = faults.toSorted((a, b) => a.line - b.line);
  const lines = [...new Set(sorted.map(({ line, message }) => `${path}:${line}: ${message}`))];
  const count = lines.length === 1 ? "a fault" : `${lines.length} faults`;
  const cut = lines.length > MAX_FAULTS_SHOWN ? ` The first ${MAX_FAULTS_SHOWN} follow.` : "";
  return new DibitError("bad-config", [`${path} has ${count}.${cut}`, ...lines.slice(0, MAX_FAULTS_SHOWN)].join("\n"));
}

function dataOf(document: Document, path: string): unknown {
  try {
    normalise(document);
    return document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
  } catch (cause) {
    const advice = `A merge (<<) takes only mappings, and at most ${MAX_ALIASES} aliases are expanded.`;
    throw new DibitError("bad-config", `${path}: ${(cause as Error).message}. ${advice}`, { cause });
  }
}

function bytesOf(path: string): Buffer {
  try {
    if (statSync(path).size <= MAX_KIB * 1024) return readFileSync(path);
  } catch (cause) {
    throw unreadable(path, cause);
  }
  throw new DibitError("bad-config", `${path} is larger than the ${MAX_KIB} KiB that a YAML file may have.`);
}

export function readYamlFile(path: string): YamlFile {
  const bytes = bytesOf(path);
  // Text copied from a web page is often indented with no-break spaces.
  const text = decodeText(bytes, path).replaceAll("\u00a0", " ");
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const options = { lineCounter, merge: true, prettyErrors: false, logLevel: "error" } as const;
  const document = parseDocument(text, options);
  const broken = syntaxFaultsOf(document, text, isUtf8(bytes) || encodingOf(bytes) !== "utf-8");
  const syntaxFaults = broken.map(({ offset, message }) => ({ line: lineAt(offset), message }));
  if (syntaxFaults.length) throw refusal(path, syntaxFaults);
  const locate = (fault: Fault): { line: number; message: string } => ({
    line: lineAt(offsetOf(document, fault.path)),
    message: [keyOf(fault.path), fault.message].filter(Boolean).join(": "),
  });
  return { data: dataOf(document, path), refuse: (faults) => refusal(path, faults.map(locate)) };
}
