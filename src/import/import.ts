/** Converts another program's set-up to dibit's YAML. The format is recognised by its content. */
import { Document, isScalar, visit } from "yaml";
import { DibitError } from "../common/errors.js";
import { printable } from "../common/printable.js";
import { WrongFile } from "../names/entry.js";
import { isTrunkRecorderConfig, looksLikeJson, parseJson } from "../names/json.js";
import { looksLikeXml } from "../names/playlist.js";
import { isChannelFile, readChannelFile } from "./channel-file.js";
import { configOf } from "./config.js";
import { isChannelMap, readChannelMap } from "./dsd-fme.js";
import { isDsdPlusFile, readDsdPlus, withoutComments } from "./dsdplus.js";
import { readSdrtrunk } from "./sdrtrunk.js";
import type { Context, ImportOptions, Setup } from "./setup.js";
import { readTrunkRecorder } from "./trunk-recorder.js";
import { rowsOf } from "./values.js";

export interface Imported {
  /** What the file is: "an sdrtrunk playlist". */
  format: string;
  /** Its first comment lists the omissions. */
  document: Document;
  /** What was not carried over, or had to be assumed. Each is one line of printable text. */
  omissions: string[];
}

const MAX_OMISSIONS = 100;
const MAX_OMISSION_LENGTH = 1000;
/** Of a YAML file that dibit reads. */
const MAX_OCTETS = 256 * 1024;

const UNKNOWN_FORMAT =
  "is not an sdrtrunk playlist, a trunk-recorder configuration, a dsd-fme channel map with its frequencies in full, or " +
  'DSDPlus.frequencies. A list of names needs no import: give it under "radios" or "talkgroups".';

function readSetup(text: string, context: Context): Setup {
  if (looksLikeXml(text)) return readSdrtrunk(text, context);
  if (looksLikeJson(text)) {
    const value = parseJson(text);
    if (isTrunkRecorderConfig(value)) return readTrunkRecorder(value, context);
    throw new WrongFile(UNKNOWN_FORMAT);
  }
  const uncommented = rowsOf(withoutComments(text));
  if (isDsdPlusFile(uncommented)) return readDsdPlus(uncommented, context);
  const rows = rowsOf(text);
  if (isChannelFile(rows)) {
    return { format: "trunk-recorder's list of channels", carriers: readChannelFile(rows, "The list", context) };
  }
  if (isChannelMap(rows)) return readChannelMap(rows, context);
  throw new WrongFile(UNKNOWN_FORMAT);
}

function linesOf(messages: ReadonlySet<string>): string[] {
  const lines = [...messages].slice(0, MAX_OMISSIONS).map((text) => printable(text.slice(0, MAX_OMISSION_LENGTH)));
  return messages.size > MAX_OMISSIONS ? [...lines, `There are ${messages.size - MAX_OMISSIONS} more.`] : lines;
}

function documentOf(config: object, format: string, omissions: readonly string[]): Document {
  const document = new Document(config, { aliasDuplicateObjects: false });
  visit(document, {
    Seq(_, list) {
      list.flow = list.items.every((item) => isScalar(item) && typeof item.value === "number");
    },
    Scalar(role, scalar) {
      // Whatever is not plainly a keyword or a frequency is quoted, so that no reader takes it for anything but text.
      const isPlain = /^(rtl_?(sdr|tcp)|hackrf|soapy|agc|[\d.]+ MHz)$/.test(`${scalar.value}`);
      if (role !== "key" && typeof scalar.value === "string" && !isPlain) scalar.type = "QUOTE_DOUBLE";
    },
  });
  const heading = omissions.length > 0 ? [" Left out or assumed:"] : [];
  const lines = [` Imported from ${format}.`, ...heading, ...omissions.map((line) => ` - ${line}`)];
  document.commentBefore = lines.join("\n");
  return document;
}

/** `name` is what errors call the file. Throws a DibitError if the text gives nothing to receive. */
export function importSetup(name: string, text: string, options: ImportOptions = {}): Imported {
  const messages = new Set<string>();
  const context = { ...options, omit: (message: string) => void messages.add(message) };
  try {
    const setup = readSetup(text.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n"), context);
    const config = configOf(setup, context);
    const { format } = setup;
    const omissions = linesOf(messages);
    if (config.sources.length === 0)
      throw new WrongFile([`is ${format} with no DMR channel.`, ...omissions].join("\n"));
    const document = documentOf(config, format, omissions);
    if (Buffer.byteLength(document.toString()) <= MAX_OCTETS) return { format, document, omissions };
    throw new WrongFile("gives more YAML than dibit reads. Import a copy that has only the sites in your range.");
  } catch (error) {
    throw error instanceof WrongFile ? new DibitError("cannot-import", `${name} ${error.message}`) : error;
  }
}
