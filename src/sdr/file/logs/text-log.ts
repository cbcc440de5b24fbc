/** A text log has one burst a line, in hex. */
import type { DibitError } from "../../../common/errors.js";
import { encodingOf } from "../../../common/text-file.js";
import type { LoggedBurst, LoggedDatagram } from "../../log-entry.js";
import type { ByteInput } from "../byte-input.js";
import { malformed } from "../malformed.js";
import { type Log, withStartTime } from "./log.js";
import { BURST_HEX_DIGITS, firstSlotNumberOf, parseRow, slotColumnOf } from "./text-row.js";

type Entry = LoggedBurst | LoggedDatagram;

const MAX_LINE_LENGTH = 65536;
/** Lines allowed before the first burst, for a title and column names. */
const MAX_HEADER_LINES = 3;

const DAMAGED_BURST = /^[\da-f]+$|[\da-f]{24}/i;

/**
 * Yields the complete lines after each read. A line longer than `MAX_LINE_LENGTH` is yielded without waiting for its
 * end.
 */
async function* linesOf(input: ByteInput): AsyncGenerator<string[]> {
  const decoder = new TextDecoder(encodingOf(await input.peek(32)));
  const buffer = Buffer.alloc(65536);
  let [rest, afterReturn] = ["", false];
  for (let count = await input.read(buffer); count > 0; count = await input.read(buffer)) {
    const text = decoder.decode(buffer.subarray(0, count), { stream: true });
    const lines = (rest + (afterReturn ? text.replace(/^\n/, "") : text)).split(/\r\n?|\n/);
    if (text) afterReturn = text.endsWith("\r");
    rest = lines[lines.length - 1].length > MAX_LINE_LENGTH ? "" : (lines.pop() ?? "");
    yield lines;
  }
  if (!input.closed) yield [rest];
}

function badLine(name: string, lineNumber: number, content: string): DibitError {
  const stray = /[^\da-f]/iu.exec(content)?.[0];
  const found = stray ? `the character ${JSON.stringify(stray)}` : `${content.length} hex digits`;
  return malformed(`${name}, line ${lineNumber}: found ${found}, but a burst is ${BURST_HEX_DIGITS} hex digits.`);
}

class LineParser {
  private readonly headerErrors: DibitError[] = [];
  private lineNumber = 0;
  private seenBurst = false;
  private slotColumn = -1;
  private firstSlotNumber?: 0 | 1;
  /** The CACH of the next burst. */
  private cach?: Uint8Array;

  constructor(private readonly name: string) {}

  /** Null for a line without a burst. Throws for a bad line. `nearby` are the lines that were read with it. */
  parse(line: string, nearby: string[]): Entry | null {
    this.lineNumber++;
    if (this.slotColumn >= 0) this.firstSlotNumber ??= firstSlotNumberOf(nearby, this.slotColumn);
    const row = parseRow(line, this.slotColumn, this.firstSlotNumber);
    if (row.kind === "cach") this.cach = row.cach;
    if (row.kind === "other") this.readHeader(row.content, row.cells);
    if (row.kind !== "burst" && row.kind !== "datagram") return null;
    const { cach } = this;
    [this.seenBurst, this.cach] = [true, undefined];
    return row.kind === "burst" ? { ...row, cach } : row;
  }

  /** Throws if the file had only lines that looked like a header. */
  finish(): void {
    if (!this.seenBurst && this.headerErrors.length > 0) throw this.headerErrors[0];
  }

  private readHeader(content: string, cells: string[]): void {
    const error = badLine(this.name, this.lineNumber, content);
    const hasSlot = /^[012]$/.test(cells[this.slotColumn] ?? "");
    if (this.seenBurst || hasSlot || DAMAGED_BURST.test(content)) throw error;
    if (this.headerErrors.push(error) > MAX_HEADER_LINES) throw this.headerErrors[0];
    this.slotColumn = slotColumnOf(cells);
  }
}

/** A first column that holds 1, 2 and then something else numbers the rows. It is not the slot. */
function countsRows(entries: Entry[]): boolean {
  return entries.length > 2 && entries.every(({ slot }, n) => slot === [1, 2][n]);
}

async function* entriesOf(input: ByteInput): AsyncGenerator<Entry[]> {
  const parser = new LineParser(input.name);
  for await (const lines of linesOf(input)) {
    const entries: Entry[] = [];
    try {
      for (const line of lines) {
        const entry = parser.parse(line, lines);
        if (entry) entries.push(entry);
      }
    } finally {
      if (countsRows(entries)) for (const entry of entries) if (entry.kind === "burst") entry.slot = undefined;
      if (entries.length > 0) yield entries;
    }
  }
  parser.finish();
}

export function looksLikeTextLog(text: string): boolean {
  return text.split(/[\r\n]+/, 1000).some((line) => ["burst", "datagram"].includes(parseRow(line).kind));
}

export const readTextLog = (input: ByteInput): Promise<Log> => withStartTime(entriesOf(input));
