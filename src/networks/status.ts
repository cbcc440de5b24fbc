import type { Log } from "../common/log.js";
import type { Unstamped } from "../events/envelope.js";
import type { NetworkHealth } from "../events/health.js";
import type { NetworkEvent } from "../events/networks.js";

/** A link's state and counters. Each attempt makes an event, but only changes are logged: an outage may last for weeks. */
export class NetworkStatus {
  /** Bursts. `dropped` also counts datagrams that make no sense. */
  readonly counts = { sent: 0, received: 0, dropped: 0 };
  private current: Pick<NetworkHealth, "state" | "since" | "reason"> = {
    state: "connecting",
    since: new Date().toISOString(),
    reason: null,
  };

  private readonly warned = new Set<string>();

  constructor(
    private readonly network: Pick<NetworkHealth, "name" | "type" | "channel">,
    private readonly log: Log,
    private readonly publish: (event: Unstamped<NetworkEvent>) => void,
  ) {}

  connected(hasStation: boolean): void {
    const { name } = this.network;
    this.enter("connected", null);
    this.log.info(
      `Network ${name} is connected.${hasStation ? "" : " Nothing is transmitted: its channel has no enabled station."}`,
    );
    this.publish({ type: "network.connected", name });
  }

  /** `retryIn` is in seconds, and null if it is for the other end to try again. */
  down(state: "refused" | "lost", reason: string, retryIn: number | null): void {
    const { name } = this.network;
    if (reason !== this.current.reason) this.log.error(`Network ${name}: ${reason}`);
    this.enter(state, reason);
    this.publish({ type: `network.${state}`, name, reason, retryIn });
  }

  /** Logs only the first message of each topic. There must be few topics. */
  warnOnce(message: string, topic = message): void {
    if (!this.warned.has(topic)) this.log.warn(`Network ${this.network.name}: ${message}`);
    this.warned.add(topic);
  }

  health(): NetworkHealth {
    const { name, type, channel } = this.network;
    return { name, type, channel, ...this.current, ...this.counts };
  }

  private enter(state: NetworkHealth["state"], reason: string | null): void {
    const since = state === this.current.state ? this.current.since : new Date().toISOString();
    this.current = { state, since, reason };
  }
}
