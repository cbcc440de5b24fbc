/** The modem of an MMDVMHost: runs the dialogue on a UDP socket. */
import { createSocket, type RemoteInfo } from "node:dgram";
import { once } from "node:events";
import { reasonOf } from "../../bus/link-status.js";
import { DibitError } from "../../common/errors.js";
import type { UplinkBurst } from "../../dmr/network/uplink.js";
import type { HostStatus } from "../../dmr/station/linked/messages.js";
import { nowSeconds } from "../clock.js";
import type { NetworkContext, NetworkLink } from "../network-type.js";
import { RateLimit } from "../rate-limit.js";
import { type DialogueInput, type DialogueOutput, mmdvmDialogue } from "./dialogue.js";
import { buildModemFrame, type HostFrame, parseHostFrame } from "./frames.js";
import { HostCalls } from "./host-calls.js";
import type { MmdvmSettings } from "./schema.js";

const TICK_MS = 250;

export class MmdvmLink implements NetworkLink {
  private readonly socket = createSocket("udp4");
  private dialogue = mmdvmDialogue.initial;
  private readonly calls = { 1: new HostCalls(1), 2: new HostCalls(2) };
  private readonly limit = new RateLimit();
  private ticks?: NodeJS.Timeout;

  constructor(
    private readonly settings: MmdvmSettings,
    private readonly context: NetworkContext,
  ) {}

  get colourCode(): number | null {
    return this.dialogue.configuration?.colourCode ?? null;
  }

  async start(): Promise<void> {
    const { modemAddress, modemPort, host, hostPort } = this.settings;
    try {
      await once(this.socket.bind(modemPort, modemAddress), "listening");
    } catch (cause) {
      this.socket.close();
      const message = `The modem cannot listen on ${modemAddress}:${modemPort}: ${reasonOf(cause)}. Check modemAddress and modemPort.`;
      throw new DibitError("cannot-listen", message, { cause });
    }
    // A datagram that cannot be sent is lost as any other, and the host's silence will show it.
    this.socket.on("error", () => {}).on("message", (datagram, sender) => this.onDatagram(datagram, sender));
    this.ticks = setInterval(() => this.step({ kind: "clock", time: nowSeconds() }), TICK_MS);
    this.context.log.info(`The modem on ${modemAddress}:${modemPort} waits for an MMDVMHost at ${host}:${hostPort}.`);
  }

  send(burst: UplinkBurst): void {
    this.step(burst);
  }

  onStationStatus(status: HostStatus): void {
    this.step(status);
  }

  async stop(): Promise<void> {
    clearInterval(this.ticks);
    await once(this.socket.close(), "close");
  }

  private onDatagram(datagram: Buffer, { address, port }: RemoteInfo): void {
    const { host, hostPort } = this.settings;
    const { status } = this.context;
    const isFromHost = address === host && port === hostPort;
    if (!isFromHost) {
      const advice = "Set host and hostPort to its LocalAddress and LocalPort.";
      status.warnOnce(`The modem ignores ${address}:${port}, as its host is ${host}:${hostPort}. ${advice}`, "sender");
    }
    const time = nowSeconds();
    const frame = isFromHost && this.limit.admits(time) && parseHostFrame(datagram);
    if (!frame) status.counts.dropped++;
    else this.onFrame(frame, time);
  }

  private onFrame(frame: HostFrame, time: number): void {
    this.step({ kind: "frame", time, frame, channel: this.context.channel() });
    if (frame.name === "morse")
      this.context.status.warnOnce("The host asks for a Morse identification, which dibit cannot send.");
    if (frame.name !== "burst" || this.dialogue.state !== "connected") return;
    this.context.status.counts.received++;
    const described = this.calls[frame.slot].describe(frame.burst);
    if (described) this.context.receive(described);
  }

  private step(input: DialogueInput): void {
    const { state, outputs = [] } = mmdvmDialogue.step(this.dialogue, input);
    this.dialogue = state;
    for (const output of outputs) this.perform(output);
  }

  private perform(output: DialogueOutput): void {
    const { status } = this.context;
    if (output.kind === "command") this.context.command(output.command);
    else if (output.kind === "connected") status.connected(this.context.channel().station !== null);
    else if (output.kind !== "reply") status.down(output.kind, output.reason, null);
    else {
      this.socket.send(buildModemFrame(output.frame), this.settings.hostPort, this.settings.host);
      if (output.frame.name === "burst") status.counts.sent++;
    }
  }
}
