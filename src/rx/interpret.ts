/** Turns one channel's link signals into events. */

import type { OperatorFunction } from "rxjs";
import { concat, toHex } from "../common/bits.js";
import { rounded } from "../common/numbers.js";
import { type OperatorState, operator } from "../common/operator.js";
import { packetService, usbdService } from "../dmr/applications/index.js";
import { calls } from "../dmr/calls/index.js";
import { type PacketSignal, packetSignals } from "../dmr/pdp/packet-signals.js";
import { StateMachine } from "../dmr/reducer.js";
import { signalling } from "../dmr/signalling/index.js";
import {
  type DataBurst,
  type LinkSignal,
  type ReceivedSignal,
  type ReceiveInfo,
  slotOf,
  type Tick,
  type VoiceBurst,
} from "../dmr/signals.js";
import { channelStates } from "../dmr/station/channel-state.js";
import type { BurstEvent } from "../events/bursts.js";
import type { SoftVoiceEvent } from "../events/calls.js";
import type { Report } from "../events/envelope.js";
import type { DibitEvent } from "../events/index.js";
import { streamTimeOf } from "../events/stream-time.js";
import type { ChannelSettings, ReceiverEvent, WantedEvents } from "./settings.js";

type ChannelEvent = Extract<DibitEvent, { colourCode: unknown }>;

export type ChannelSignal = LinkSignal | PacketSignal;

export interface InterpreterInput {
  readonly signal: LinkSignal;
  readonly wanted: WantedEvents;
}

function burstEvent(burst: DataBurst | VoiceBurst): Report<BurstEvent> {
  const isData = burst.kind === "data";
  const { bitErrors, snr, frequencyError } = burst.quality;
  return {
    type: "burst",
    streamTime: burst.time,
    slot: slotOf(burst.logicalChannel),
    colourCode: burst.colourCode,
    sync: burst.sync,
    dataType: isData ? burst.dataType : null,
    payload: toHex(isData ? burst.payload : concat(...burst.frames)),
    integrity: isData ? burst.integrity : burst.erasures ? "failed" : "fec",
    errors: bitErrors,
    snr: snr === null ? null : rounded(snr, 1),
    frequencyError: frequencyError === null ? null : Math.round(frequencyError),
  };
}

export function isInSlots({ logicalChannel }: ReceiveInfo, { slots }: ChannelSettings): boolean {
  const slot = slotOf(logicalChannel);
  return slots === null || slot === null || slots.includes(slot);
}

export function hasColourCode({ colourCode }: ReceiveInfo, { colourCodes }: ChannelSettings): boolean {
  return colourCodes === null || colourCodes.includes(colourCode);
}

/** Lists the fields of `voice`, by far the most frequent event, because a spread would cost more than the rest of it. */
function onChannel(report: Report<ChannelEvent>, { name: channel, frequency }: ChannelSettings): ReceiverEvent {
  const streamTime = streamTimeOf(report.streamTime);
  if (report.type !== "voice") return Object.assign({}, report, { streamTime, channel, frequency });
  const { type, slot, colourCode, callId, frames, errors, erasures, lostBursts, soft }: Report<SoftVoiceEvent> = report;
  const event = {
    type,
    streamTime,
    slot,
    colourCode,
    callId,
    frames,
    errors,
    erasures,
    lostBursts,
    channel,
    frequency,
  };
  return soft ? Object.assign(event, { soft }) : event;
}

type Machine<Input = LinkSignal> = OperatorState<Input>;

/** Each of a channel's two carriers has its own. */
interface Services {
  calls: Machine;
  signalling: Machine;
  usbd: Machine;
  assembly: Machine;
}

/** Gives each signal to the state machines that it concerns. */
class Interpreter implements OperatorState<InterpreterInput> {
  private readonly channelStates: Machine;
  private readonly packets: Machine<PacketSignal>;
  /** The second is added when it is first heard. */
  private readonly carriers: Services[];
  private wantsVoice = false;

  constructor(
    private readonly channel: ChannelSettings,
    private readonly callIdPrefix: string,
    private readonly observe: ((signal: ChannelSignal) => void) | undefined,
    private readonly emit: (event: ReceiverEvent) => void,
  ) {
    this.channelStates = new StateMachine(channelStates(channel.colourCodes), this.report);
    this.packets = new StateMachine(packetService, this.report);
    this.carriers = [this.startServices(callIdPrefix)];
  }

  next({ signal, wanted }: InterpreterInput): void {
    this.wantsVoice = wanted.voice;
    this.observe?.(signal);
    if (signal.kind === "tick") this.onTick(signal);
    else this.onReceived(signal, wanted);
  }

  private onTick(tick: Tick): void {
    const { time, interference } = tick;
    this.channelStates.next(tick);
    if (interference)
      this.report({ type: "channel.interference", streamTime: time, slot: null, colourCode: null, ...interference });
    for (const { calls } of this.carriers) calls.next(tick);
    for (const { assembly } of this.carriers) assembly.next(tick);
  }

  private onReceived(signal: ReceivedSignal, wanted: WantedEvents): void {
    const { kind } = signal;
    if (signal.secondCarrier) this.carriers[1] ??= this.startServices(`${this.callIdPrefix}b`);
    const services = this.carriers[signal.secondCarrier ? 1 : 0];
    const isOnChannel = kind === "shortLc" || isInSlots(signal, this.channel);
    // Another system's traffic is not reported, but it does make the channel busy.
    if (isOnChannel) this.channelStates.next(signal);
    if (isOnChannel && hasColourCode(signal, this.channel)) {
      if (wanted.burst && (kind === "data" || kind === "voice")) this.report(burstEvent(signal));
      services.calls.next(signal);
      if (kind !== "voice") services.signalling.next(signal);
      if (kind === "data") services.usbd.next(signal);
    }
    // Packets are assembled whatever the filters say, because a station ignores them.
    if (kind !== "voice") services.assembly.next(signal);
  }

  private startServices(callIdPrefix: string): Services {
    return {
      calls: new StateMachine(calls(callIdPrefix), this.report),
      signalling: new StateMachine(signalling, this.report),
      usbd: new StateMachine(usbdService, this.report),
      assembly: new StateMachine(packetSignals, this.onPacket),
    };
  }

  private readonly onPacket = (signal: PacketSignal): void => {
    this.observe?.(signal);
    if (isInSlots(signal.heard, this.channel) && hasColourCode(signal.heard, this.channel)) this.packets.next(signal);
  };

  private readonly report = (report: Report<ChannelEvent>): void => {
    if (this.wantsVoice || report.type !== "voice") this.emit(onChannel(report, this.channel));
  };
}

/** `callIdPrefix` must be unique to the channel. `observe` gets every signal before it is interpreted. */
export function interpret(
  channel: ChannelSettings,
  callIdPrefix: string,
  observe?: (signal: ChannelSignal) => void,
): OperatorFunction<InterpreterInput, ReceiverEvent> {
  return operator((emit) => new Interpreter(channel, callIdPrefix, observe, emit));
}
