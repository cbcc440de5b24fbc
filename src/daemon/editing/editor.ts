/** Changes the YAML file of a running daemon. Each change is made to the file as it then is, so edits by hand stay. */
import { basename, dirname, relative, resolve } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { z } from "zod";
import { DibitError } from "../../common/errors.js";
import type { Log } from "../../common/log.js";
import { editYaml } from "../../config/editing/edit-yaml.js";
import type { YamlEdit } from "../../config/editing/yaml-text.js";
import { type Config, loadConfig } from "../../config/load.js";
import { configSchema } from "../../config/schema.js";
import { InvalidConfig, readYamlBytes, readYamlFile } from "../../config/yaml-file.js";
import type { ChangeResult, EditableConfig, ListResult, NameKind } from "../../events/editing.js";
import { summariseList } from "../../names/list.js";
import { decodeListText } from "../../names/text.js";
import { schemaKit } from "../../schema/kit.js";
import { listOf, mappingOf } from "../../schema/unchecked.js";
import { isTuner } from "../../sdr/sources.js";
import type { ConfigService, Upload } from "../../server/http/editing.js";
import type { PreparedReload, PrepareReload, Reloader } from "../reload.js";
import { type EditedFile, editsOf, fieldOf } from "./changes.js";
import { listPath, uploadName, writeConfigFile, writeList } from "./files.js";
import { configChange, nameKind, parseBody, refusal } from "./requests.js";

interface Editing {
  edits(file: EditedFile): YamlEdit[];
  /** Called if the change is refused. */
  undo?(): void;
  fieldOf?(errorPath: readonly PropertyKey[]): string | undefined;
}

const conflict = (message: string): DibitError => new DibitError("file-changed", message);

const stationsOf = ({ sources }: Config): unknown[] => sources.flatMap(({ station }) => station ?? []);

export class ConfigEditor implements ConfigService {
  private readonly folder: string;
  private readonly file: string;

  constructor(
    private readonly path: string,
    private readonly reloader: Reloader,
    private readonly log: Log,
  ) {
    this.folder = resolve(dirname(path));
    this.file = basename(path);
  }

  /** Of the running configuration. Each field is picked by name, so a new key with a secret cannot leak. */
  async read(): Promise<EditableConfig> {
    const { sources, radios, talkgroups, names } = await this.reloader.running;
    const tuners = sources.flatMap(({ name, spec, channels }) => {
      const listed = channels.map(({ name, frequency }) => ({ name, frequency }));
      return isTuner(spec) ? { name, type: spec.type, gain: spec.gain, channels: listed } : [];
    });
    const shown = (paths: string[]): string[] => paths.map((path) => relative(this.folder, path));
    const lists = { radios: shown(radios), talkgroups: shown(talkgroups) };
    return { file: this.file, exists: true, tuners, lists, names };
  }

  async change(body: unknown): Promise<ChangeResult> {
    const change = parseBody(configChange, body);
    const result = await this.edit({
      edits: (file) => editsOf(change, file),
      fieldOf: (path) => fieldOf(change, path),
    });
    this.log.info(`A client has changed ${this.path}: ${JSON.stringify(change)}`);
    return result;
  }

  /** A list of the same name is replaced. */
  async addList(givenKind: unknown, { name, content }: Upload): Promise<ListResult> {
    const { kind } = parseBody(z.object({ kind: nameKind }), { kind: givenKind });
    const path = listPath(kind, name);
    const { format, count, warnings } = summariseUpload(kind, { name: uploadName(name), content });
    let restoreList: (() => void) | undefined;
    const { config, warnings: others } = await this.edit({
      undo: () => restoreList?.(),
      edits: (file) => {
        restoreList = writeList(this.folder, path, content);
        const isListed = file.config[kind].includes(resolve(this.folder, path));
        return isListed ? [] : [{ action: "append", path: [kind], value: path }];
      },
    });
    this.log.info(`A client has uploaded ${path}.`);
    if (!config.lists[kind].includes(path)) warnings.push(`The list is not used while dibit runs with --${kind}.`);
    return { config, warnings: [...warnings, ...others], path, format, count };
  }

  private edit(editing: Editing): Promise<ChangeResult> {
    return this.reloader.inTurn(async (prepare) => {
      const { apply, warnings } = await this.write(editing, prepare).catch((error: unknown) => {
        editing.undo?.();
        throw error;
      });
      apply();
      return { config: await this.read(), warnings };
    });
  }

  /** Changes the file, if the daemon can run with the result. */
  private async write({ edits, fieldOf }: Editing, prepare: PrepareReload): Promise<PreparedReload> {
    const before = readYamlBytes(this.path);
    const after = editYaml(before, edits(await this.parse(before)));
    const config = await loadConfig(this.path, process.env, after).catch((error: unknown) => {
      if (!(error instanceof InvalidConfig)) throw error;
      throw this.refusalOf(error, fieldOf);
    });
    if (!isDeepStrictEqual(stationsOf(config), stationsOf(await this.reloader.running))) {
      throw conflict(`What dibit transmits would change, which a client cannot do. Reload dibit with SIGHUP first.`);
    }
    const prepared = await prepare(config).catch((error: unknown) => {
      throw error instanceof DibitError ? conflict(`A list of names is in the way. ${error.message}`) : error;
    });
    if (!after.equals(before)) {
      writeConfigFile(this.path, after, () => {
        if (!readYamlBytes(this.path).equals(before)) throw conflict(`${this.file} has just changed. Try again.`);
      });
    }
    return prepared;
  }

  private async parse(content: Buffer): Promise<EditedFile> {
    const config = await loadConfig(this.path, process.env, content).catch((cause: unknown) => {
      if (!(cause instanceof DibitError)) throw cause;
      // The error is not passed on, since it may quote a secret that was mistyped.
      throw conflict(`${this.file} has been edited by hand, and has an error. "dibit check ${this.file}" shows it.`);
    });
    if (!config.server.edit) throw new DibitError("editing-off", `Editing has been turned off in ${this.file}.`);
    const { data } = readYamlFile(this.path, configSchema(schemaKit()), content);
    return { folder: this.folder, config, entries: listOf(mappingOf(data).sources) };
  }

  private refusalOf({ errors: [{ path, message }] }: InvalidConfig, fieldOf: Editing["fieldOf"]): DibitError {
    const [key] = path;
    if (key === "sources") return refusal(fieldOf?.(path), message);
    return refusal(fieldOf?.(path), `"${String(key)}" in ${this.file} depends on this. Change both by hand.`);
  }
}

function summariseUpload(kind: NameKind, { name, content }: Upload): Omit<ListResult, "config" | "path"> {
  const warnings: string[] = [];
  const warn = (message: string): void => void warnings.push(message);
  try {
    const { format, count } = summariseList(name, decodeListText(content, name, warn), kind, warn);
    if (count === 0) throw refusal("file", warnings.join(" "));
    return { format, count, warnings };
  } catch (error) {
    throw error instanceof DibitError ? refusal("file", error.message) : error;
  }
}
