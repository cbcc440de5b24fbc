/** A Homebrew master that takes any password. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { pack } from "../../src/common/bits.js";
import { DataType } from "../../src/dmr/burst/data-types.js";
import { buildDmrd, type Dmrd, parseDmrd } from "../../src/dmr/network/dmrd.js";
import { VOICE_HEADERS } from "../../src/dmr/station/voice-call.js";
import { conversationBursts } from "../../test/support/site-traffic.js";
import type { Call } from "./ledger.js";

export const PEER = 234567801;

export class Master {
  /** The calls that dibit has sent, by their streams' ids. */
  readonly received = new Map<number, Call>();
  isLoggedIn = false;
  private isAway = false;
  private peerPort = 0;
  private readonly socket = createSocket("udp4", (datagram, { port }) => this.isAway || this.answer(datagram, port));

  /** Returns the port. */
  async listen(): Promise<number> {
    await once(this.socket.bind(0, "127.0.0.1"), "listening");
    return this.socket.address().port;
  }

  /** Sends a whole call at once, as after a stall on the way. */
  sendCall(source: number, destination: number): Call {
    const superframes = 3;
    const bursts = conversationBursts({ source, destination, superframes });
    const [headers, voice] = [VOICE_HEADERS, 6 * superframes];
    const contentOf = (n: number): Dmrd["content"] => {
      if (n < headers) return { dataType: DataType.voiceHeader };
      return n < headers + voice ? { position: (n - headers) % 6 } : { dataType: DataType.terminator };
    };
    const stream = { source, destination, group: true, slot: 2, streamId: source, peer: PEER } as const;
    for (const [sequence, bits] of bursts.slice(0, headers + voice + 1).entries()) {
      const content = contentOf(sequence);
      this.send(buildDmrd({ ...stream, sequence, content, burst: pack(bits), bitErrors: 0, rssi: null }));
    }
    return { source, destination, bursts: voice };
  }

  leave(): void {
    this.sendPacket("MSTCL");
    [this.isAway, this.isLoggedIn] = [true, false];
  }

  comeBack(): void {
    this.isAway = false;
  }

  close(): void {
    this.socket.close();
  }

  private answer(datagram: Buffer, port: number): void {
    this.peerPort = port;
    const dmrd = parseDmrd(datagram);
    if (dmrd) {
      const bursts = (this.received.get(dmrd.streamId)?.bursts ?? 0) + Number("position" in dmrd.content);
      this.received.set(dmrd.streamId, { ...dmrd, bursts });
      return;
    }
    const name = /^RPT(L|K|CL|C|PING)/.exec(datagram.toString("latin1"))?.[0];
    this.isLoggedIn = name === "RPTC" || (name === "RPTPING" && this.isLoggedIn);
    this.sendPacket(name === "RPTPING" ? "MSTPONG" : "RPTACK");
  }

  private sendPacket(name: string): void {
    const id = Buffer.alloc(4);
    id.writeUInt32BE(PEER);
    this.send(Buffer.concat([Buffer.from(name), id]));
  }

  private send(datagram: Uint8Array): void {
    this.socket.send(datagram, this.peerPort, "127.0.0.1");
  }
}
