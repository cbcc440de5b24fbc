/** What a daemon offers while it has no YAML file: tuners, a scan, an import, and making the file. */
import { existsSync } from "node:fs";
import { basename, dirname } from "node:path";
import { z } from "zod";
import { DibitError } from "../../common/errors.js";
import { parseHertz } from "../../common/hertz.js";
import type { Log } from "../../common/log.js";
import { loadConfig } from "../../config/load.js";
import { InvalidConfig } from "../../config/yaml-file.js";
import type { EditableConfig, ImportedSetup, ScanStatus } from "../../events/editing.js";
import { importSetup } from "../../import/import.js";
import { SYSTEMS } from "../../import/setup.js";
import { decodeListText } from "../../names/text.js";
import type { SetupService, Upload } from "../../server/http/editing.js";
import { sweptSource } from "../scan/scan.js";
import { BackgroundScan } from "./background-scan.js";
import { listPath, uploadName, writeConfigFile, writeList } from "./files.js";
import { firstFile, type ImportedKeys } from "./first-file.js";
import { parseBody, refusal, scanRequest, setupRequest } from "./requests.js";
import { listTuners, specOf } from "./tuners.js";

/** The latest import. */
interface HeldImport {
  importId: string;
  keys: ImportedKeys;
  /** Where the file is kept if it is also a list of names. */
  path: string;
  content: Buffer;
}

interface ImportedSource {
  center?: string;
  follow?: boolean | object;
  channels: { name?: string; frequency: string }[];
}

/** The set-up page asks for the tuner and the recordings itself. */
const CHOSEN_IN_SETUP = /one RTL-SDR is assumed|^Every call is recorded/;
const OWN_TUNERS = 'The file\'s tuners are replaced by the one that you choose. "dibit import" keeps them.';

export class Setup implements SetupService {
  readonly tuners = listTuners;
  private readonly scan: BackgroundScan;
  private held?: HeldImport;

  constructor(
    private readonly path: string,
    log: Log,
  ) {
    this.scan = new BackgroundScan(log);
  }

  async read(): Promise<EditableConfig> {
    const [lists, names] = [
      { radios: [], talkgroups: [] },
      { radios: {}, talkgroups: {} },
    ];
    return { file: basename(this.path), exists: false, tuners: [], lists, names };
  }

  startScan(body: unknown): ScanStatus {
    const { tuner, from, to, seconds } = parseBody(scanRequest, body);
    if (from > to) throw refusal("to", "This must not be below the start of the range.");
    return this.scan.start(sweptSource(tuner.type, specOf(tuner, from), { from, to, seconds }));
  }

  scanStatus(): ScanStatus {
    return this.scan.status;
  }

  async stopScan(): Promise<ScanStatus> {
    await this.scan.stop();
    return this.scan.status;
  }

  /** The import opens no file that the upload names. */
  import({ name, content }: Upload, givenSystem?: string): ImportedSetup {
    const { system } = parseBody(z.object({ system: z.enum(SYSTEMS).optional() }), { system: givenSystem });
    const path = listPath("imported", name);
    const warnings: string[] = [];
    try {
      const text = decodeListText(content, uploadName(name), (warning) => warnings.push(warning));
      const { format, document, omissions } = importSetup(uploadName(name), text, { system, path });
      const sources = document.toJS().sources as ImportedSource[];
      const [trunking, radios, talkgroups] = ["trunking", "radios", "talkgroups"].map((key) => document.get(key));
      this.held = {
        importId: crypto.randomUUID(),
        keys: { follow: sources[0].follow, trunking, radios, talkgroups },
        path,
        content,
      };
      const hasOwnTuners = sources.some(({ center }) => center);
      const channels = sources.flatMap((source) => source.channels);
      return {
        importId: this.held.importId,
        format,
        omissions: [
          ...warnings,
          ...(hasOwnTuners ? [OWN_TUNERS] : []),
          ...omissions.filter((line) => !CHOSEN_IN_SETUP.test(line)),
        ],
        channels: channels.map(({ name, frequency }) => ({ name, frequency: parseHertz(frequency) as number })),
        follow: sources.some(({ follow }) => follow) || (hasOwnTuners && trunking !== undefined),
      };
    } catch (error) {
      throw error instanceof DibitError ? refusal("file", error.message) : error;
    }
  }

  async finish(body: unknown, port: number): Promise<void> {
    const request = parseBody(setupRequest, body);
    const held = request.importId === undefined ? undefined : this.held;
    if (request.importId !== held?.importId)
      throw refusal("importId", "This import has expired. Import the file again.");
    const content = firstFile(request, port, held?.keys);
    this.refuseIfMade();
    if (held?.keys.radios || held?.keys.talkgroups) writeList(dirname(this.path), held.path, held.content);
    await loadConfig(this.path, process.env, content).catch((error: unknown) => {
      if (!(error instanceof InvalidConfig)) throw error;
      const [{ path, message }] = error.errors;
      throw refusal(path[2] === "channels" ? path.slice(2).join(".") : undefined, message);
    });
    await this.scan.stop();
    writeConfigFile(this.path, content, () => this.refuseIfMade());
  }

  private refuseIfMade(): void {
    if (!existsSync(this.path)) return;
    const message = `${basename(this.path)} has been made meanwhile, and is left as it is. Start dibit again to run it.`;
    throw new DibitError("file-changed", message);
  }
}
