/** Turns one channel's link signals into events. */

import { filter, identity, map, type OperatorFunction, pipe, tap } from "rxjs";
import { concat, toHex } from "../common/bits.js";
import { rounded } from "../common/numbers.js";
import { operator } from "../common/operator.js";
import { packetService, usbdService } from "../dmr/applications/index.js";
import { calls } from "../dmr/calls/index.js";
import { isPacketSignal, type PacketSignal, packetSignals } from "../dmr/pdp/packet-signals.js";
import { combine, filterSignals, perCarrier, type Reducer, runReducer } from "../dmr/reducer.js";
import { signalling } from "../dmr/signalling/index.js";
import { type DataBurst, type LinkSignal, type ReceiveInfo, slotOf, type VoiceBurst } from "../dmr/signals.js";
import { channelStates } from "../dmr/station/channel-state.js";
import type { BurstEvent } from "../events/bursts.js";
import type { SoftVoiceEvent } from "../events/calls.js";
import type { Report } from "../events/envelope.js";
import type { DibitEvent } from "../events/index.js";
import type { InterferenceEvent } from "../events/interference.js";
import { streamTimeOf } from "../events/stream-time.js";
import type { ChannelSettings, ReceiverEvent, WantedEvents } from "./settings.js";

type ChannelEvent = Extract<DibitEvent, { colourCode: unknown }>;

export type ChannelSignal = LinkSignal | PacketSignal;

export interface InterpreterInput<Signal = LinkSignal> {
  readonly signal: Signal;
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

const burstEvents: Reducer<null, Report<BurstEvent>> = {
  initial: null,
  step: (state, signal) => ({
    state,
    outputs: signal.kind === "data" || signal.kind === "voice" ? [burstEvent(signal)] : [],
  }),
};

const interferenceEvents: Reducer<null, Report<InterferenceEvent>> = {
  initial: null,
  step(state, signal) {
    if (signal.kind !== "tick" || !signal.interference) return { state };
    const envelope = { type: "channel.interference", streamTime: signal.time, slot: null, colourCode: null } as const;
    return { state, outputs: [{ ...envelope, ...signal.interference }] };
  },
};

export function isInSlots({ logicalChannel }: ReceiveInfo, { slots }: ChannelSettings): boolean {
  const slot = slotOf(logicalChannel);
  return slots === null || slot === null || slots.includes(slot);
}

export function hasColourCode({ colourCode }: ReceiveInfo, { colourCodes }: ChannelSettings): boolean {
  return colourCodes === null || colourCodes.includes(colourCode);
}

function passesFilters(signal: ChannelSignal, channel: ChannelSettings): boolean {
  if (isPacketSignal(signal)) return isInSlots(signal.heard, channel) && hasColourCode(signal.heard, channel);
  return signal.kind === "tick" || signal.kind === "shortLc" || isInSlots(signal, channel);
}

/** Follows each signal with the results of packet assembly. This comes before the filters, which a station ignores. */
function assemblePackets(): OperatorFunction<InterpreterInput, InterpreterInput<ChannelSignal>> {
  const assembly = perCarrier(packetSignals, packetSignals);
  return operator((emit) => {
    let state = assembly.initial;
    return {
      next(input) {
        const next = assembly.step(state, input.signal);
        state = next.state;
        emit(input);
        for (const signal of next.outputs ?? []) emit({ signal, wanted: input.wanted });
      },
    };
  });
}

interface ChannelState {
  links: readonly unknown[];
  packets: typeof packetService.initial;
}

function channelReducer(
  channel: ChannelSettings,
  callIdPrefix: string,
): Reducer<ChannelState, Report<ChannelEvent>, InterpreterInput<ChannelSignal>> {
  const services = (bursts: Reducer<null, Report<BurstEvent>>, prefix: string) =>
    combine<Report<ChannelEvent>>(bursts, calls(prefix), signalling, usbdService);
  // The two variants have the same state, so each signal can go to either.
  const [withBursts, withoutBursts] = [burstEvents, filterSignals(() => false, burstEvents)].map((bursts) =>
    combine<Report<ChannelEvent>>(
      // Another system's traffic is not reported, but it does make the channel busy.
      channelStates(channel.colourCodes),
      interferenceEvents,
      filterSignals(
        (signal) => signal.kind === "tick" || hasColourCode(signal, channel),
        perCarrier(services(bursts, callIdPrefix), services(bursts, `${callIdPrefix}b`)),
      ),
    ),
  );
  return {
    initial: { links: withBursts.initial, packets: packetService.initial },
    step({ links, packets }, { signal, wanted }) {
      if (isPacketSignal(signal)) {
        const { state, outputs } = packetService.step(packets, signal);
        return { state: { links, packets: state }, outputs };
      }
      const { state, outputs } = (wanted.burst ? withBursts : withoutBursts).step(links, signal);
      const wantedOutputs = wanted.voice ? outputs : outputs?.filter(({ type }) => type !== "voice");
      return { state: { links: state, packets }, outputs: wantedOutputs };
    },
  };
}

/** Lists the fields of `voice`, by far the most frequent event, because a spread would cost more than the rest of it. */
function onChannel(report: Report<ChannelEvent>, { name: channel, frequency }: ChannelSettings): ReceiverEvent {
  const streamTime = streamTimeOf(report.streamTime);
  if (report.type !== "voice") return { ...report, streamTime, channel, frequency };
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

/** `callIdPrefix` must be unique to the channel. `observe` gets every signal before it is interpreted. */
export function interpret(
  channel: ChannelSettings,
  callIdPrefix: string,
  observe?: (signal: ChannelSignal) => void,
): OperatorFunction<InterpreterInput, ReceiverEvent> {
  return pipe(
    assemblePackets(),
    observe ? tap(({ signal }) => observe(signal)) : identity,
    filter(({ signal }) => passesFilters(signal, channel)),
    runReducer(channelReducer(channel, callIdPrefix)),
    map((report) => onChannel(report, channel)),
  );
}
