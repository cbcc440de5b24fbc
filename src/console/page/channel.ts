/** What is going on in one channel. */
import type { EventOf, Hello } from "../../client/protocol.js";

export type Call = EventOf<"call.start" | "call.update">;
export type SlotEvent = Call | EventOf<"call.end" | "burst" | `channel.${"busy" | "idle" | "hangtime" | "lost"}`>;

export interface Slot {
  state: "idle" | "data" | "hangtime";
  call?: Call;
  /** On the page's clock. Unknown for a call that began before the page was connected. */
  began?: number;
  last?: EventOf<"call.end">;
  snr: number | null;
}

/** A carrier counts as gone this long after its last burst. */
const CARRIER_MS = 1000;
const SMOOTHING = 0.25;

export class Channel {
  readonly slots: Slot[] = [1, 2].map(() => ({ state: "idle", snr: null }));
  colourCode: number | null = null;
  /** False where the air does not number slots, as between radios on a simplex channel. */
  numbered = true;
  private heardAt = -Infinity;

  constructor(public listing: Hello["channels"][number]) {}

  get talking(): boolean {
    return this.slots.some(({ call }) => call);
  }

  get onAir(): boolean {
    return this.talking || performance.now() - this.heardAt < CARRIER_MS;
  }

  take(event: SlotEvent): void {
    if (event.type === "burst" && event.integrity === "failed") return;
    this.colourCode = event.colourCode ?? this.colourCode;
    const slot = this.slotOf(event);
    if (event.type === "burst") this.measure(slot, event.snr);
    else if (event.type === "channel.lost") for (const each of this.slots) each.state = "idle";
    else if (event.type === "channel.idle") slot.state = "idle";
    else if (event.type === "channel.busy") slot.state = "data";
    else if (event.type === "channel.hangtime") slot.state = "hangtime";
    else this.follow(slot, event);
  }

  /** Fills in from the history what has not been heard since the page was opened. */
  recall(call: EventOf<"call.end">): void {
    this.slots[(call.slot ?? 1) - 1].last ??= call;
    if (this.colourCode === null) Object.assign(this, { colourCode: call.colourCode, numbered: call.slot !== null });
  }

  /** Begins again from the calls that are in progress. */
  reset(calls: Call[]): void {
    for (const slot of this.slots) Object.assign(slot, { state: "idle", call: undefined, began: undefined });
    for (const call of calls) this.take({ ...call, type: "call.update" });
  }

  private follow(slot: Slot, event: Call | EventOf<"call.end">): void {
    this.numbered = event.slot !== null;
    if (event.type === "call.start") Object.assign(slot, { began: performance.now(), snr: null });
    if (event.type === "call.end") Object.assign(slot, { call: undefined, last: event, state: "idle" });
    else slot.call = event;
  }

  private measure(slot: Slot, snr: number | null): void {
    this.heardAt = performance.now();
    slot.snr = snr === null || slot.snr === null ? snr : slot.snr + SMOOTHING * (snr - slot.snr);
  }

  /** Without a number, a call takes the first free row and keeps it. */
  private slotOf(event: SlotEvent): Slot {
    const callId = "callId" in event ? event.callId : undefined;
    const own = callId && this.slots.find(({ call }) => call?.callId === callId);
    if (own) return own;
    if (event.slot) return this.slots[event.slot - 1];
    return this.slots.find(({ call }) => (callId ? !call : call)) ?? this.slots[0];
  }
}
