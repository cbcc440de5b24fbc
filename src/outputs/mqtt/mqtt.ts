import { setTimeout as sleep } from "node:timers/promises";
import { connect, type MqttClient } from "mqtt";
import { LinkStatus } from "../../bus/link-status.js";
import type { EventFeed, Output } from "../../bus/output.js";
import { backOffSeconds } from "../../common/back-off.js";
import type { Log } from "../../common/log.js";
import { toJson } from "../../common/printable.js";
import { includesEventType } from "../../events/filter.js";
import type { DibitEvent } from "../../events/index.js";
import type { MqttSettings } from "./schema.js";

const MAX_WAITING = 10_000;

/** Sent and not yet acknowledged. The library's own queue has no bound, so it is given no more than this. */
const MAX_IN_FLIGHT = 100;

const FIRST_WAIT_SECONDS = 0.5;
const CLOSE_TIMEOUT_MS = 1000;

const reconnectMs = (failures: number): number => 1000 * backOffSeconds(failures, FIRST_WAIT_SECONDS);

/** Escapes separators and wildcards, and control characters, for which a broker disconnects its client. */
const topicLevel = (name: string): string =>
  name.replace(/[/+#%\p{Cc}\p{Noncharacter_Code_Point}]/gu, encodeURIComponent);

/** Contains no text from the air. */
function topicOf(prefix: string, event: DibitEvent): string {
  const { channel, name }: Record<string, unknown> = event;
  return [prefix, topicLevel(String(channel ?? name ?? "-")), ...event.type.split(".")].join("/");
}

/** Publishes events at QoS 1. While the broker is down, the latest ones are queued in memory. */
export class MqttOutput implements Output {
  readonly link: LinkStatus;
  private readonly waiting: DibitEvent[] = [];
  private readonly inFlight = new Set<Promise<void>>();
  private client!: MqttClient;

  constructor(
    private readonly settings: MqttSettings,
    log: Log,
  ) {
    this.link = new LinkStatus("mqtt", log, () => this.waiting.length + this.inFlight.size);
  }

  start(feed: EventFeed): void {
    const { url, username, password, events } = this.settings;
    let failures = 0;
    this.client = connect(url, {
      ...(username !== undefined && { username, password }),
      will: { topic: this.statusTopic, payload: Buffer.from("offline"), qos: 1, retain: true },
      reconnectPeriod: reconnectMs(0),
      reconnectOnConnackError: true,
    })
      // The library reconnects by itself, so that it sends again what was in flight. It reads the wait each time.
      .on("reconnect", () => {
        this.client.options.reconnectPeriod = reconnectMs(++failures);
      })
      .on("connect", () => {
        failures = 0;
        this.client.options.reconnectPeriod = reconnectMs(0);
        this.link.up();
        this.publishStatus("online");
        this.pump();
      })
      .on("error", (error) => this.link.down(error))
      .on("close", () => this.link.isUp && !this.client.disconnecting && this.link.down("The connection has closed."));
    feed.request(events);
    feed.events.subscribe((event) => includesEventType(events, event.type) && this.take(event));
  }

  async stop(): Promise<void> {
    const drain = async (): Promise<boolean> => {
      while (this.inFlight.size) await Promise.all(this.inFlight);
      await this.publishStatus("offline");
      return true;
    };
    const timeout = sleep(CLOSE_TIMEOUT_MS, false, { ref: false });
    const orderly = this.client.connected && (await Promise.race([drain(), timeout]));
    await this.client.endAsync(!orderly);
  }

  private get statusTopic(): string {
    return `${this.settings.topic}/status`;
  }

  private async publishStatus(status: string): Promise<void> {
    await this.client.publishAsync(this.statusTopic, status, { qos: 1, retain: true }).catch(() => {});
  }

  private take(event: DibitEvent): void {
    if (this.waiting.push(event) > MAX_WAITING) {
      this.waiting.shift();
      this.link.dropped++;
    }
    this.pump();
  }

  private pump(): void {
    if (!this.client.connected) return;
    for (const event of this.waiting.splice(0, MAX_IN_FLIGHT - this.inFlight.size)) {
      const sending: Promise<void> = this.client
        .publishAsync(topicOf(this.settings.topic, event), toJson(event), { qos: 1 })
        .catch(() => this.link.dropped++)
        .then(() => {
          this.inFlight.delete(sending);
          this.pump();
        });
      this.inFlight.add(sending);
    }
  }
}
