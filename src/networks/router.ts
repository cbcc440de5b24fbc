/** Joins the networks to their channels. It runs on the main thread, and never makes a live source wait. */
import { once } from "node:events";
import type { EventBus } from "../bus/bus.js";
import type { Log } from "../common/log.js";
import type { LinkCommand, LinkKind, LinkReport } from "../dmr/station/linked/messages.js";
import type { StationSettings } from "../dmr/station/settings.js";
import type { NetworkHealth } from "../events/health.js";
import type { ReceiverEvent } from "../rx/settings.js";
import { adviceOn } from "./advice.js";
import { NetworkCalls } from "./calls.js";
import { nowSeconds } from "./clock.js";
import { EchoGuard } from "./echo-guard.js";
import type { LinkedChannel, NetworkLink, NetworkType } from "./network-type.js";
import { type NetworkSettings, networkTypeOf } from "./networks.js";
import { NetworkStatus } from "./status.js";

/** What the router needs to know of a source's plan. */
export interface LinkedSource {
  channels: readonly { name: string; frequency: number | null; colourCodes: readonly number[] | null }[];
  station?: StationSettings & { channel: { name: string }; tuning: { frequency: number }; link?: LinkKind };
}

/** What a source's worker reports of one of its channels. */
export interface ChannelTraffic {
  channel: string;
  report: LinkReport;
}

type Send = (command: LinkCommand) => void;

interface Network {
  settings: NetworkSettings;
  status: NetworkStatus;
  /** Set while it runs. */
  link?: NetworkLink;
}

/**
 * Seconds. A station does not hear itself, and a short time lets a radio answer a parrot of its own call. A receiver
 * without a station may hear another transmitter, with that one's jitter buffer and wake-up.
 */
const ECHO_DELAY = { network: 0.5, station: 0.5, receiver: 3 };

const TICK_MS = 60;

export class NetworkRouter {
  private readonly networks: Network[];
  private readonly channels = new Map<string, LinkedChannel & { link?: LinkKind; send?: Send }>();
  private readonly echoes = new EchoGuard();
  private publish: (event: ReceiverEvent) => void = () => {};

  constructor(
    networks: readonly NetworkSettings[],
    sources: readonly LinkedSource[],
    private readonly log: Log,
  ) {
    this.networks = networks.map((settings) => ({
      settings,
      status: new NetworkStatus(settings, log, (event) => this.publish(event)),
    }));
    for (const source of sources) this.attach(source);
  }

  health(): NetworkHealth[] {
    return this.networks.map(({ status }) => status.health());
  }

  /** Call with `send` when a source has opened, and without when it has closed. */
  attach({ channels, station }: LinkedSource, send?: Send): void {
    for (const { name, frequency, colourCodes } of channels) {
      const own = station?.link && station.channel.name === name ? station : null;
      const transmitter = own && { mode: own.mode, colourCode: own.colourCode, frequency: own.tuning.frequency };
      this.channels.set(name, { frequency: frequency ?? 0, colourCodes, station: transmitter, link: own?.link, send });
    }
  }

  take(traffic: readonly ChannelTraffic[]): void {
    for (const { channel, report } of traffic) {
      const delay = ECHO_DELAY[this.channels.get(channel)?.station ? "station" : "receiver"];
      if (report.kind === "uplink" && this.echoes.isEcho("air", report, nowSeconds(), delay)) continue;
      for (const { settings, link } of this.networks) {
        if (settings.channel !== channel) continue;
        if (report.kind === "uplink") link?.send(report);
        else link?.onStationStatus?.(report);
      }
    }
  }

  /** Settles when the links can take more. */
  async ready(): Promise<void> {
    await Promise.all(this.networks.map(({ link }) => link?.ready?.()));
  }

  /** Keeps the links up until `stop`. */
  async run(bus: EventBus, stop: AbortSignal): Promise<void> {
    this.publish = (event) => bus.publish([event]);
    await Promise.all(this.networks.map((network) => this.runNetwork(network, bus, stop)));
  }

  private async runNetwork(network: Network, bus: EventBus, stop: AbortSignal): Promise<void> {
    const { settings, status } = network;
    const type = networkTypeOf(settings.type) as NetworkType<string, never>;
    const calls = new NetworkCalls(settings.name, bus.demand, this.publish);
    const channel = (): LinkedChannel => this.channels.get(settings.channel) as LinkedChannel;
    const link = await type.create(settings as never, {
      log: this.log,
      status,
      channel,
      receive: (burst) => {
        const isEcho = this.echoes.isEcho("network", burst, nowSeconds(), ECHO_DELAY.network);
        if (!isEcho) calls.add(burst, nowSeconds());
        return !isEcho;
      },
      command: (command) => {
        const linked = this.channels.get(settings.channel);
        if (linked?.link === type.link) linked.send?.(command);
      },
    });
    await link.start();
    network.link = link;
    const ticks = setInterval(() => calls.advance(nowSeconds()), TICK_MS);
    const advising = bus.events.subscribe((event) => {
      const advice =
        "channel" in event && event.channel === settings.channel && adviceOn(event, channel(), link.colourCode);
      if (advice) status.warnOnce(advice);
    });
    if (!stop.aborted) await once(stop, "abort");
    network.link = undefined;
    clearInterval(ticks);
    advising.unsubscribe();
    await link.stop();
    calls.close();
  }
}
