/** Edits a YAML file's content, and proves that the edit has changed nothing else. */
import { isDeepStrictEqual } from "node:util";
import { DibitError } from "../../common/errors.js";
import { decodeText, encodingOf } from "../../common/text-file.js";
import { foldSpelling } from "../spelling.js";
import { editYamlText, parseYamlText, type YamlEdit } from "./yaml-text.js";

type Data = Record<string, unknown>;

const isEmpty = (value: unknown): boolean =>
  value === null || value === undefined || (typeof value === "object" && Object.keys(value).length === 0);

/** A copy without the differences that dibit ignores: in the spelling of keys, empty keys, and lists of one value. */
function canonical(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.length === 1 && typeof value[0] !== "object" ? value[0] : value.map(canonical);
  const entries = Object.entries(value).map(([key, inner]) => [foldSpelling(key), canonical(inner)]);
  return Object.fromEntries(entries.filter(([, inner]) => !isEmpty(inner)));
}

/** Null if the text is not valid YAML. */
function dataOf(text: string): unknown {
  const document = parseYamlText(text);
  try {
    return document.errors.length > 0 ? null : canonical(document.toJS({ maxAliasCount: -1 }));
  } catch {
    return null;
  }
}

/** What the edit means. */
function editData(data: unknown, edit: YamlEdit): unknown {
  const [step, ...path] = edit.path;
  const list = isEmpty(data) ? [] : [data].flat();
  if (step === undefined) {
    if (edit.action === "remove") return undefined;
    return edit.action === "set" ? edit.value : [...list, edit.value];
  }
  const edited = (inner: unknown): unknown => editData(inner, { ...edit, path });
  const isIndex = typeof step === "number" && (Array.isArray(data) || typeof data === "string");
  if (isIndex) return list.flatMap((item, n) => (n === step ? (edited(item) ?? []) : item));
  const key = foldSpelling(String(step));
  return { ...(data as Data), [key]: edited((data as Data | undefined)?.[key]) };
}

function editText(text: string, edit: YamlEdit): string {
  const edited = editYamlText(text, edit);
  if (isDeepStrictEqual(dataOf(edited), canonical(editData(dataOf(text), edit)))) return edited;
  const reason =
    "this part of it is shared through an anchor (&name), taken from the environment (!env), or written in an unusual way";
  throw new DibitError("cannot-edit", `The YAML file is left as it is: ${reason}. Change it by hand.`);
}

/** Keeps the byte-order mark, the line endings and UTF-16. Windows-1252 becomes UTF-8, which can hold any name. */
function encodeLike(original: Buffer, text: string): Buffer {
  const encoding = encodingOf(original);
  const written = new TextDecoder(encoding, { ignoreBOM: true }).decode(original);
  const mark = written.startsWith("\ufeff") ? "\ufeff" : "";
  const whole = mark + text.replaceAll("\n", /\r\n?|\n/.exec(written)?.[0] ?? "\n");
  if (encoding === "utf-8") return Buffer.from(whole);
  return encoding === "utf-16le" ? Buffer.from(whole, "utf16le") : Buffer.from(whole, "utf16le").swap16();
}

/** `content` must be a valid configuration. */
export function editYaml(content: Buffer, edits: readonly YamlEdit[]): Buffer {
  return encodeLike(content, edits.reduce(editText, decodeText(content, "The YAML file")));
}
