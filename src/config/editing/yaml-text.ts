/**
 * Edits YAML as text, so that everything else stays as it was typed. The yaml library's own writer would keep comments,
 * but indent, wrap and space the whole file anew. Lines end in LF.
 */
import {
  isAlias,
  isCollection,
  isMap,
  isNode,
  isPair,
  isScalar,
  isSeq,
  type Node,
  type Pair,
  parseDocument,
  type Range,
  stringify,
  type YAMLMap,
  type YAMLSeq,
} from "yaml";
import { ENV_TAG } from "../environment.js";
import { foldSpelling } from "../spelling.js";

export type YamlPath = readonly (string | number)[];

export type YamlEdit =
  | { action: "set"; path: YamlPath; value: string | number }
  | { action: "append"; path: YamlPath; value: string | object }
  | { action: "remove"; path: YamlPath };

type Collection = YAMLMap | YAMLSeq;

/** The deepest entry that a path reaches. */
interface Place {
  parent: Collection;
  /** A pair of a mapping, or an item of a list. Undefined if the mapping lacks the step's key. */
  entry: Pair | Node | undefined;
  /** The steps below the entry. */
  rest: YamlPath;
  step: string | number;
}

const INDENT = "  ";

/** No-break spaces count as spaces, as when the file is read. */
export const parseYamlText = (text: string): ReturnType<typeof parseDocument> =>
  parseDocument(text.replaceAll("\u00a0", " "), {
    merge: true,
    uniqueKeys: false,
    logLevel: "error",
    customTags: [ENV_TAG],
  });

const rangeOf = (node: unknown): Range => (node as Node).range as Range;

const contentOf = (entry: unknown): unknown => (isPair(entry) ? entry.value : entry);

const isNull = (node: unknown): boolean => !isNode(node) || (isScalar(node) && node.value === null);

const isBlank = (node: unknown): boolean => !isNode(node) || rangeOf(node)[0] === rangeOf(node)[1];

function locate(parent: Collection, [step, ...rest]: YamlPath): Place {
  const entry = isMap(parent)
    ? parent.items.find(({ key }) => foldSpelling(String(key)) === foldSpelling(String(step)))
    : (parent.items[Number(step)] as Node | undefined);
  const content = contentOf(entry);
  return rest.length > 0 && isCollection(content) ? locate(content, rest) : { parent, entry, rest, step };
}

/** A number among the keys is an id, and is written without quotes. */
const nested = (path: YamlPath, value: unknown): unknown =>
  path.reduceRight((inner, key) => new Map([[key, inner]]), value);

class YamlText {
  readonly root: Collection;
  private readonly isJson: boolean;

  constructor(private readonly text: string) {
    this.root = parseYamlText(text).contents as Collection;
    this.isJson = /^\s*\{\s*"/.test(text);
  }

  /** Puts `value` at the place, with mappings for the steps that are missing. */
  put({ parent, entry, rest, step }: Place, value: unknown): string {
    if (!isPair(entry)) return this.add(parent, nested([step, ...rest], value));
    const inner = nested(rest, value);
    const isBlock = typeof inner === "object" && !parent.flow;
    if (isBlock) {
      const [from, to] = isBlank(entry.value) ? [0, 0] : rangeOf(entry.value);
      const lines = this.block(inner, this.indentOf(parent) + INDENT);
      const at = this.lineEnd(this.endOf(entry));
      return this.text.slice(0, from) + this.text.slice(to, at) + lines + this.text.slice(at);
    }
    if (!isBlank(entry.value)) return this.splice(rangeOf(entry.value)[0], this.endOf(entry), this.inline(inner));
    const afterColon = this.text.indexOf(":", rangeOf(entry.key)[1]) + 1;
    return this.splice(afterColon, afterColon, ` ${this.inline(inner)}`);
  }

  append(place: Place, item: unknown): string {
    const content = contentOf(place.entry);
    if (place.rest.length > 0 || isNull(content)) return this.put(place, [item]);
    if (isSeq(content)) return this.add(content, [item]);
    // A single value counts as a list of one.
    const only = isScalar(content) ? content.source : null;
    return this.splice(rangeOf(content)[0], this.endOf(content), this.inline([only, item]));
  }

  /** Comments on the entry's own lines go with it. */
  remove({ parent, entry, rest }: Place): string {
    if (!entry || (isAlias(contentOf(entry)) && rest.length > 0)) return this.text;
    const [from, to] = [rangeOf(isPair(entry) ? entry.key : entry)[0], this.endOf(entry)];
    if (parent.flow) {
      const after = /^\s*,[ \t]*/.exec(this.text.slice(to))?.[0] ?? "";
      const before = after ? "" : (/,\s*$/.exec(this.text.slice(0, from))?.[0] ?? "");
      return this.splice(from - before.length, to + after.length, "");
    }
    const first = isSeq(parent) ? this.dashBefore(from, parent) : from;
    return this.splice(this.lineStart(first), this.lineEnd(to) + 1, "");
  }

  /** `entries` is a list of one item or a mapping of one key, as the collection is. */
  private add(collection: Collection, entries: unknown): string {
    const last = collection.items.at(-1);
    if (collection.flow) {
      const written = this.inline(entries).slice(1, -1).trim();
      const at = last ? this.endOf(last) : rangeOf(collection)[0] + 1;
      return this.splice(at, at, last ? `, ${written}` : written);
    }
    const indent = this.indentOf(collection);
    const isInline = isCollection(last) && last.flow;
    const lines = isInline ? `\n${indent}- ${this.inline((entries as unknown[])[0])}` : this.block(entries, indent);
    // A single value goes above the lists, where it is seen.
    const isOneLine = isMap(collection) && lines.lastIndexOf("\n") === 0;
    const firstList = isOneLine ? collection.items.findIndex((pair) => isCollection(contentOf(pair))) : -1;
    const at = this.lineEnd(this.endOf(firstList > 0 ? collection.items[firstList - 1] : last));
    const isSection = collection === this.root && firstList <= 0 && this.hasSpacedSections();
    return this.splice(at, at, isSection ? `\n${lines}` : lines);
  }

  /** Whether an empty line comes before the last top-level key and its comments. */
  private hasSpacedSections(): boolean {
    const [before, last] = this.root.items.slice(-2);
    return isPair(last) && /\n\s*\n/.test(this.text.slice(this.endOf(before), rangeOf(last.key)[0]));
  }

  private inline(value: unknown): string {
    if (this.isJson) return JSON.stringify(value, (_, each) => (each instanceof Map ? Object.fromEntries(each) : each));
    // As an item of a flow list, text gets the quotes that it needs anywhere.
    const options = { collectionStyle: "flow", lineWidth: 0, flowCollectionPadding: false } as const;
    return stringify([value], options).trim().slice(1, -1);
  }

  /** Each line begins with its line break. */
  private block(value: unknown, indent: string): string {
    const lines = stringify(value, { lineWidth: 0 }).trimEnd().split("\n");
    return lines.map((line) => `\n${indent}${line}`).join("");
  }

  /** The end of the last value. A node's own range goes on over the comments that follow. */
  private endOf(entry: unknown): number {
    if (isPair(entry)) return this.endOf(isBlank(entry.value) ? entry.key : entry.value);
    if (isCollection(entry) && !entry.flow) return this.endOf(entry.items.at(-1));
    return this.text.slice(0, rangeOf(entry)[1]).trimEnd().length;
  }

  private indentOf(collection: Collection): string {
    const [start] = rangeOf(isMap(collection) ? collection.items[0].key : collection);
    return " ".repeat(start - this.lineStart(start));
  }

  private dashBefore(offset: number, list: Collection): number {
    const column = this.indentOf(list).length;
    let start = this.lineStart(offset);
    while (start > 0 && !/^\s*-$/.test(this.text.slice(start, start + column + 1))) start = this.lineStart(start - 1);
    return start;
  }

  private lineStart(offset: number): number {
    return this.text.slice(0, offset).lastIndexOf("\n") + 1;
  }

  private lineEnd(offset: number): number {
    return `${this.text}\n`.indexOf("\n", offset);
  }

  private splice(from: number, to: number, inserted: string): string {
    return this.text.slice(0, from) + inserted + this.text.slice(to);
  }
}

/** `text` must be a valid mapping. Anchors and aliases can give the edit another meaning, so check the result. */
export function editYamlText(text: string, edit: YamlEdit): string {
  const yaml = new YamlText(text);
  const place = locate(yaml.root, edit.path);
  if (edit.action === "remove") return yaml.remove(place);
  return edit.action === "set" ? yaml.put(place, edit.value) : yaml.append(place, edit.value);
}
