import type { z } from "zod";
import type { Log } from "../common/log.js";
import type { Dmrd } from "../dmr/network/dmrd.js";
import type { UplinkBurst } from "../dmr/network/uplink.js";
import type { HostStatus, LinkCommand, LinkKind } from "../dmr/station/linked/messages.js";
import type { StationSettings } from "../dmr/station/settings.js";
import type { SchemaKit } from "../schema/kit.js";
import type { NetworkStatus } from "./status.js";

/** The radio side of a link. */
export interface LinkedChannel {
  /** Hz. */
  frequency: number;
  colourCodes: readonly number[] | null;
  /** Null if nothing may be transmitted. */
  station: (Pick<StationSettings, "mode" | "colourCode"> & { frequency: number }) | null;
}

export type ReceivedBurst = Omit<Dmrd, "peer" | "bitErrors" | "rssi">;

export interface NetworkContext {
  log: Log;
  status: NetworkStatus;
  /** As it is now: a reload may add, change or remove the station. */
  channel(): LinkedChannel;
  /** Makes events of a burst from the network. False for an echo of the air, which must go no further. */
  receive(burst: ReceivedBurst): boolean;
  /** Does nothing without a station, or while its source is closed. */
  command(command: LinkCommand): void;
}

/** None of its methods may block or throw, except that `start` may reject with a DibitError. */
export interface NetworkLink {
  /** The only colour code whose calls it passes on. Null for any, or while that is not known. */
  readonly colourCode: number | null;
  start(): Promise<void> | void;
  /** Takes everything from the channel that is not an echo. */
  send(burst: UplinkBurst): void;
  onStationStatus?(status: HostStatus): void;
  /** Settles when it can take more. File sources wait for it; live sources never do. */
  ready?(): Promise<void>;
  stop(): Promise<void>;
}

/** One `type` under `networks`. */
export interface NetworkType<Type extends string, Keys extends z.ZodRawShape> {
  type: Type;
  /** How the channel's station serves it. */
  link: LinkKind;
  /** Besides `type`, `name` and `channel`. */
  keys(kit: SchemaKit): Keys;
  /** Imports the link's code, so that a network that is not configured costs no start-up time. */
  create(settings: z.infer<z.ZodObject<Keys>>, context: NetworkContext): Promise<NetworkLink>;
}

/** It only infers the types. */
export const defineNetwork = <Type extends string, Keys extends z.ZodRawShape>(
  network: NetworkType<Type, Keys>,
): typeof network => network;
