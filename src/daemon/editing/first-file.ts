/** The YAML file that the set-up makes. */
import { Document, isScalar, type Scalar, type YAMLMap } from "yaml";
import type { z } from "zod";
import { formatHertz } from "../../common/hertz.js";
import { DEFAULT_PORT } from "../../config/server.js";
import { loadSqlite } from "../../history/open-database.js";
import { chooseCenter } from "../../sdr/band.js";
import type { setupRequest } from "./requests.js";
import { specOf } from "./tuners.js";

/** The keys that an import brings besides its channels. */
export interface ImportedKeys {
  /** Of the source. */
  follow?: unknown;
  trunking?: unknown;
  radios?: unknown;
  talkgroups?: unknown;
}

const HEADING = ' Made by the set-up page. You can edit it by hand too: "dibit check dibit.yaml" finds errors.';

/** Without SQLite, which is optional, a file with a history would not start. */
function storageKeys(): object {
  const recordings = { path: "calls", maxSize: "2 GB" };
  try {
    loadSqlite();
    return { history: { path: "history.db", maxAge: "90 days" }, recordings };
  } catch {
    return { recordings };
  }
}

export function firstFile(request: z.infer<typeof setupRequest>, port: number, imported: ImportedKeys = {}): Buffer {
  const { tuner, channels, follow, record } = request;
  const { follow: rules = true, ...keys } = imported;
  const frequencies = channels.map(({ frequency }) => frequency);
  const fits = chooseCenter(frequencies, specOf(tuner, frequencies[0]).rate) !== null;
  const source = {
    ...tuner,
    follow: follow || !fits ? rules : undefined,
    channels: channels.map(({ name, frequency }) => ({ name, frequency: formatHertz(frequency) })),
  };
  const document = new Document({
    server: { port: port === DEFAULT_PORT ? undefined : port, edit: true },
    sources: [source],
    ...keys,
    ...(record && storageKeys()),
  });
  document.commentBefore = HEADING;
  (document.getIn(["server", "edit"], true) as Scalar).comment = " lets the console on this machine change this file";
  for (const { key } of (document.contents as YAMLMap).items.slice(1)) if (isScalar(key)) key.spaceBefore = true;
  return Buffer.from(document.toString({ lineWidth: 0 }));
}
