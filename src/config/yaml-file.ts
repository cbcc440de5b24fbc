import { isUtf8 } from "node:buffer";
import { closeSync, openSync, readSync } from "node:fs";
import { type Document, isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from "yaml";
import type { z } from "zod";
import { DibitError } from "../common/errors.js";
import { decodeText, encodingOf, fileReadError } from "../common/text-file.js";
import type { ConfigError } from "../schema/errors.js";
import { ENV_TAG, substituteVariables } from "./environment.js";
import { foldSpelling, normaliseSpelling, type ParsedNode } from "./spelling.js";
import { findSyntaxErrors } from "./yaml-syntax.js";

const MAX_KIB = 256;
const MAX_ALIASES = 4096;
const MAX_ERRORS_SHOWN = 100;

export interface YamlFile {
  data: unknown;
  /** Builds one DibitError that lists `errors` by line number. */
  toError(errors: readonly ConfigError[]): DibitError;
}

/** A file whose YAML is sound, but whose content is not. */
export class InvalidConfig extends DibitError {
  constructor(
    message: string,
    readonly errors: readonly ConfigError[],
  ) {
    super("bad-config", message);
  }
}

/** The offset in the text of the key at `path` or, if it is missing, of its nearest ancestor. */
function offsetOf(document: Document, path: ConfigError["path"]): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range?.[0] ?? 0;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node)
      ? node.items.findLast(({ key }) => foldSpelling(String(key)) === foldSpelling(String(step)))
      : undefined;
    node = isSeq(node) ? node.items[Number(step)] : pair?.value;
    const written = pair?.key ?? node;
    if (!isNode(written)) break;
    offset = written.range?.[0] ?? offset;
  }
  return offset;
}

const formatKeyPath = (path: ConfigError["path"]): string =>
  path.map((step, n) => (typeof step === "number" ? `[${step}]` : `${n ? "." : ""}${String(step)}`)).join("");

function listErrors(path: string, errors: { line: number; message: string }[]): string {
  const sorted = errors.toSorted((a, b) => a.line - b.line);
  const lines = [...new Set(sorted.map(({ line, message }) => `${path}:${line}: ${message}`))];
  const count = lines.length === 1 ? "an error" : `${lines.length} errors`;
  const truncated = lines.length > MAX_ERRORS_SHOWN ? ` The first ${MAX_ERRORS_SHOWN} follow.` : "";
  return [`${path} has ${count}.${truncated}`, ...lines.slice(0, MAX_ERRORS_SHOWN)].join("\n");
}

/** Drops keys that have no value. Mutates the document's values, but keeps their source positions. */
function parseBothWays(document: Document): ParsedNode {
  const read = (): unknown => document.toJS({ maxAliasCount: MAX_ALIASES }) ?? {};
  visit(document, {
    Pair(_, { key, value }) {
      const isEmpty = value === null || (isScalar(value) && value.value === null);
      return isEmpty && isScalar(key) && typeof key.value === "string" ? visit.REMOVE : undefined;
    },
  });
  const typed = read();
  visit(document, {
    Scalar(role, scalar) {
      if (role !== "key") scalar.value = scalar.source;
    },
  });
  return { typed, written: read() };
}

function dataOf(document: Document, schema: z.ZodType, path: string): unknown {
  try {
    return normaliseSpelling(parseBothWays(document), schema);
  } catch (cause) {
    const { message } = cause as Error;
    const error = message.includes("alias count")
      ? `Its aliases (*name) repeat too much: at most ${MAX_ALIASES} are expanded`
      : message;
    throw new DibitError("bad-config", `${path}: ${error}.`, { cause });
  }
}

/** Stops just past the size limit, because a pipe or device has no size to check first. */
export function readYamlBytes(path: string): Buffer {
  const bytes = Buffer.alloc(MAX_KIB * 1024 + 1);
  let file: number | undefined;
  try {
    file = openSync(path, "r");
    for (let size = 0; size < bytes.length; ) {
      const count = readSync(file, bytes.subarray(size));
      if (count === 0) return bytes.subarray(0, size);
      size += count;
    }
  } catch (cause) {
    throw fileReadError(path, cause);
  } finally {
    if (file !== undefined) closeSync(file);
  }
  return bytes;
}

/** The data is normalised to the spelling of `schema`, but not validated. */
export function readYamlFile(
  path: string,
  schema: z.ZodType,
  bytes = readYamlBytes(path),
  environment = process.env,
): YamlFile {
  if (bytes.length > MAX_KIB * 1024) {
    throw new DibitError("bad-config", `${path} is larger than the ${MAX_KIB} KiB that a YAML file may have.`);
  }
  // Text copied from a web page is often indented with no-break spaces.
  const text = decodeText(bytes, path).replaceAll("\u00a0", " ");
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const options = { lineCounter, merge: true, uniqueKeys: false, prettyErrors: false, logLevel: "error" } as const;
  const document = parseDocument(text, { ...options, customTags: [ENV_TAG] });
  const found = findSyntaxErrors(document, text, isUtf8(bytes) || encodingOf(bytes) !== "utf-8");
  if (found.length === 0) found.push(...substituteVariables(document, environment));
  const syntaxErrors = found.map(({ offset, message }) => ({ line: lineAt(offset), message }));
  if (syntaxErrors.length) throw new DibitError("bad-config", listErrors(path, syntaxErrors));
  const locate = (error: ConfigError): { line: number; message: string } => ({
    line: lineAt(offsetOf(document, error.path)),
    message: [formatKeyPath(error.path), error.message].filter(Boolean).join(": "),
  });
  return {
    data: dataOf(document, schema, path),
    toError: (errors) => new InvalidConfig(listErrors(path, errors.map(locate)), errors),
  };
}
