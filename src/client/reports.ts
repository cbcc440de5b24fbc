import type { SignalReport } from "../events/signal.js";
import type { Trunking } from "../events/trunked-sites.js";
import type { ChannelRanking, ChannelUsage, PartyUsage, Ranking } from "../events/usage.js";
import { type Endpoint, endpointOf } from "./address.js";
import { callApi, callJson } from "./http.js";

export interface UsageOptions {
  /** By default a week before `to`. */
  from?: Date;
  /** By default now. */
  to?: Date;
  /** The most entries in a ranked list. The default is 100. */
  limit?: number;
}

/** Asks a daemon about its trunked sites, its channels' signals, and who has talked how much. */
export class DibitReports {
  private readonly endpoint: Endpoint;

  constructor(address: string | URL = "127.0.0.1", options: { token?: string | undefined } = {}) {
    this.endpoint = endpointOf(address, options.token);
  }

  trunking(): Promise<Trunking> {
    return callJson(this.endpoint, "GET", "trunking");
  }

  /** The first answer for a channel takes a second or two. */
  signal(channel: string): Promise<SignalReport> {
    return callJson(this.endpoint, "GET", "signal", { query: { channel } });
  }

  /** The channel's last 30 s, as a SigMF archive. Save it as NAME.sigmf. */
  async samples(channel: string): Promise<Blob> {
    return (await callApi(this.endpoint, "GET", "signal", { query: { channel, export: "sigmf" } })).blob();
  }

  /** This and the methods below need the daemon's `history`. */
  radios(options?: UsageOptions): Promise<Ranking> {
    return this.usage("radios", options);
  }

  radio(id: number, options?: UsageOptions): Promise<PartyUsage> {
    return this.usage("radios", options, { id: String(id) });
  }

  talkgroups(options?: UsageOptions): Promise<Ranking> {
    return this.usage("talkgroups", options);
  }

  talkgroup(id: number, options?: UsageOptions): Promise<PartyUsage> {
    return this.usage("talkgroups", options, { id: String(id) });
  }

  channels(options?: UsageOptions): Promise<ChannelRanking> {
    return this.usage("channels", options);
  }

  channel(channel: string, options?: UsageOptions): Promise<ChannelUsage> {
    return this.usage("channels", options, { channel });
  }

  private usage<Result>(kind: string, { from, to, limit }: UsageOptions = {}, subject = {}): Promise<Result> {
    const query = { ...subject, from: from?.toISOString(), to: to?.toISOString(), limit: limit?.toString() };
    return callJson(this.endpoint, "GET", `usage/${kind}`, { query });
  }
}
