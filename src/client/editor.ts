import type {
  ChangeResult,
  ConfigChange,
  EditableConfig,
  ImportedSetup,
  ListResult,
  NameKind,
  ScanRequest,
  ScanStatus,
  SetupRequest,
  TunerListing,
} from "../events/editing.js";
import { type Endpoint, endpointOf } from "./address.js";
import { type Call, callJson } from "./http.js";

const json = (body: object): Call => ({ body: JSON.stringify(body) });

/** Sets a daemon up, and changes its configuration. A refusal is a DibitError, whose `field` says what to correct. */
export class DibitEditor {
  private readonly endpoint: Endpoint;

  constructor(address: string | URL = "127.0.0.1", options: { token?: string | undefined } = {}) {
    this.endpoint = endpointOf(address, options.token);
  }

  config(): Promise<EditableConfig> {
    return this.call("GET", "config");
  }

  /** Resolves when the change is saved and applied. */
  change(change: ConfigChange): Promise<ChangeResult> {
    return this.call("PATCH", "config", json(change));
  }

  /** Replaces an earlier upload of the same name. */
  uploadList(kind: NameKind, name: string, content: Blob | string): Promise<ListResult> {
    return this.call("POST", "config/lists", { query: { kind, name }, body: content });
  }

  /** This and the methods below work only while the daemon has no YAML file. */
  tuners(): Promise<TunerListing> {
    return this.call("GET", "setup/tuners");
  }

  /** Resolves at once. Poll `scanStatus` for the channels. */
  startScan(request: ScanRequest): Promise<ScanStatus> {
    return this.call("POST", "setup/scan", json(request));
  }

  scanStatus(): Promise<ScanStatus> {
    return this.call("GET", "setup/scan");
  }

  stopScan(): Promise<ScanStatus> {
    return this.call("DELETE", "setup/scan");
  }

  /** Reads another program's file. `system` is the trunking system, if the file does not say. */
  importFile(name: string, content: Blob | string, system?: string): Promise<ImportedSetup> {
    return this.call("POST", "setup/import", { query: { name, system }, body: content });
  }

  /** Makes the YAML file. The daemon then starts again on the same port, so clients reconnect. */
  async finishSetup(request: SetupRequest): Promise<void> {
    await this.call("POST", "setup", json(request));
  }

  private call<Result>(method: string, path: string, call?: Call): Promise<Result> {
    return callJson(this.endpoint, method, path, call);
  }
}
