/** A Homebrew peer: runs the login on a UDP socket, and carries DMRD both ways while it is connected. */
import { createSocket, type Socket } from "node:dgram";
import { lookup } from "node:dns/promises";
import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { reasonOf } from "../../bus/link-status.js";
import { type Dmrd, parseDmrd } from "../../dmr/network/dmrd.js";
import { SIMPLEX_SLOT, type UplinkBurst } from "../../dmr/network/uplink.js";
import { nowSeconds } from "../clock.js";
import type { NetworkContext, NetworkLink } from "../network-type.js";
import { RateLimit } from "../rate-limit.js";
import { peerDetails } from "./details.js";
import { homebrewLogin, type Login, type LoginInput, type LoginOutput } from "./login.js";
import { Pacer } from "./pacer.js";
import { buildPeerPacket, type PeerDetails, type PeerPacket, parseMasterPacket } from "./packets.js";
import { crosses, type Direction, describeRefusal, type Traffic } from "./rules.js";
import type { HomebrewSettings } from "./schema.js";
import { downlinkOf, OutgoingStreams } from "./streams.js";

const TICK_MS = 100;

export class HomebrewLink implements NetworkLink {
  private readonly reducer: ReturnType<typeof homebrewLogin>;
  private login: Login;
  /** A master knows a peer by its address and port, so one socket serves a whole login. */
  private socket?: Socket;
  /** Aborted when a login ends. */
  private session = new AbortController();
  /** What the master has been told. */
  private details?: PeerDetails;
  private readonly streams: OutgoingStreams;
  private readonly pacers = { 1: this.createPacer(), 2: this.createPacer() };
  private readonly limit = new RateLimit();
  private ticks?: NodeJS.Timeout;

  constructor(
    private readonly settings: HomebrewSettings,
    private readonly context: NetworkContext,
  ) {
    this.reducer = homebrewLogin(settings.id, settings.options !== undefined);
    this.login = this.reducer.initial;
    this.streams = new OutgoingStreams(settings.id);
  }

  get colourCode(): number | null {
    return this.context.channel().station?.colourCode ?? null;
  }

  private get isConnected(): boolean {
    return this.login.state === "connected";
  }

  start(): void {
    this.ticks = setInterval(() => this.tick(), TICK_MS);
    this.tick();
  }

  send(burst: UplinkBurst): void {
    const datagram = this.admits("to-network", burst) && this.streams.datagramOf(burst);
    if (!datagram) return;
    // What a file gives in its first moments is kept for the first login.
    const isWanted = this.isConnected || this.login.failures === 0;
    if (!isWanted || !this.pacers[burst.slot].add(datagram)) this.context.status.counts.dropped++;
  }

  async ready(): Promise<void> {
    while (this.pacers[1].length + this.pacers[2].length > 0) await sleep(TICK_MS);
  }

  async stop(): Promise<void> {
    clearInterval(this.ticks);
    await this.close(this.isConnected);
  }

  private createPacer(): Pacer {
    return new Pacer((datagram) => {
      this.socket?.send(datagram);
      this.context.status.counts.sent++;
    });
  }

  private tick(): void {
    const time = nowSeconds();
    this.step({ kind: "clock", time });
    if (!this.isConnected || isDeepStrictEqual(this.details, peerDetails(this.settings, this.context.channel())))
      return;
    void this.close(true);
    this.step({ kind: "error", time, reason: "A reload has changed the station, so it logs in again." });
  }

  private step(input: LoginInput): void {
    const { state, outputs = [] } = this.reducer.step(this.login, input);
    this.login = state;
    for (const output of outputs) this.perform(output);
  }

  private perform(output: LoginOutput): void {
    const { status } = this.context;
    if (output.kind === "connected") {
      status.connected(this.context.channel().station !== null);
      for (const pacer of Object.values(this.pacers)) pacer.resume();
    } else if (output.kind !== "send") {
      void this.close(false);
      status.down(output.kind, output.reason, output.retryIn);
    } else if (output.name === "RPTL") void this.open();
    else this.sendPacket(this.packetOf(output));
  }

  private packetOf(output: Extract<LoginOutput, { kind: "send" }>): PeerPacket {
    const { password, options = "" } = this.settings;
    if (output.name === "RPTK") return { name: "RPTK", salt: output.salt, password };
    if (output.name === "RPTO") return { name: "RPTO", options };
    if (output.name !== "RPTC") return { name: output.name };
    this.details = peerDetails(this.settings, this.context.channel());
    return { name: "RPTC", details: this.details };
  }

  private sendPacket(packet: PeerPacket): void {
    this.socket?.send(buildPeerPacket(this.settings.id, packet));
  }

  /** The name is resolved for each login. A connected socket takes datagrams from the master alone. */
  private async open(): Promise<void> {
    const { host, port } = this.settings;
    const { signal } = this.session;
    try {
      const addresses = await lookup(host, { all: true });
      // Most masters listen on IPv4 only.
      const { address, family } = addresses.find((each) => each.family === 4) ?? addresses[0];
      signal.throwIfAborted();
      // An ICMP error may be stale, so only the timeouts decide that the master has gone.
      const socket = createSocket({ type: family === 6 ? "udp6" : "udp4", signal }).on("error", () => {});
      socket.connect(port, address);
      await once(socket, "connect", { signal });
      this.socket = socket.on("message", (datagram) => this.onDatagram(datagram));
      this.sendPacket({ name: "RPTL" });
    } catch (error) {
      if (!signal.aborted)
        this.step({ kind: "error", time: nowSeconds(), reason: `Cannot reach ${host}: ${reasonOf(error)}` });
    }
  }

  private async close(saysGoodbye: boolean): Promise<void> {
    const { socket, session } = this;
    [this.socket, this.session] = [undefined, new AbortController()];
    for (const pacer of Object.values(this.pacers)) this.context.status.counts.dropped += pacer.pause();
    socket?.removeAllListeners("message");
    const goodbye = buildPeerPacket(this.settings.id, { name: "RPTCL" });
    if (socket && saysGoodbye) await new Promise((resolve) => socket.send(goodbye, resolve));
    session.abort();
  }

  private onDatagram(datagram: Buffer): void {
    const time = nowSeconds();
    const packet = parseMasterPacket(datagram);
    const dmrd = !packet && this.isConnected && this.limit.admits(time) && parseDmrd(datagram);
    if (packet) this.step({ kind: "packet", time, packet });
    else if (dmrd && this.context.receive(dmrd)) this.relay(dmrd);
    else this.context.status.counts.dropped++;
  }

  private relay(dmrd: Dmrd): void {
    const { status } = this.context;
    const { station } = this.context.channel();
    status.counts.received++;
    if (!station || !this.admits("from-network", dmrd)) return;
    if (station.mode === "direct" && dmrd.slot !== SIMPLEX_SLOT)
      status.warnOnce("Slot 1 is not transmitted, as a simplex hotspot has only slot 2. Ask the master for slot 2.");
    const downlink = downlinkOf(dmrd, this.settings.jitter);
    if (downlink) this.context.command(downlink);
  }

  private admits(direction: Direction, traffic: Traffic): boolean {
    const isAdmitted = crosses(this.settings.rules, direction, traffic);
    if (!isAdmitted) this.context.status.warnOnce(describeRefusal(direction, traffic), direction);
    return isAdmitted;
  }
}
