/** One channel, from link signals to events. */
import { connect, filter, map, merge, type OperatorFunction } from "rxjs";
import { trackChannelState } from "../access/channel-state.js";
import { concat, toHex } from "../common/bits.js";
import type { BurstEvent } from "../events/bursts.js";
import type { Report } from "../events/envelope.js";
import { type DataBurst, type LinkSignal, slotOf, type VoiceBurst } from "../link/signals.js";
import { trackCalls } from "../services/calls/index.js";
import { readPackets } from "../services/packets/index.js";
import { readSignalling } from "../services/signalling/index.js";
import type { ChannelSettings, ReceiverEvent, ReceiverSettings } from "./settings.js";

const rounded = (value: number | null, steps: number): number | null =>
  value === null ? null : Math.round(value * steps) / steps;

function burstEvent(burst: DataBurst | VoiceBurst): Report<BurstEvent> {
  const isData = burst.kind === "data";
  return {
    type: "burst",
    streamTime: burst.time,
    slot: slotOf(burst.lane),
    colourCode: burst.colourCode,
    sync: burst.sync,
    dataType: isData ? burst.dataType : null,
    payload: toHex(isData ? burst.payload : concat(...burst.frames)),
    integrity: isData ? burst.integrity : burst.erasures ? "failed" : "fec",
    errors: burst.quality.bitErrors,
    snr: rounded(burst.quality.snr, 10),
    frequencyError: rounded(burst.quality.frequencyError, 1),
  };
}

function onWantedSlot(signal: LinkSignal, { slots }: ChannelSettings): boolean {
  if (slots === null || signal.kind === "tick" || signal.kind === "shortLc") return true;
  const slot = slotOf(signal.lane);
  return slot === null || slots.includes(slot);
}

function hasWantedColour(signal: LinkSignal, { colourCodes }: ChannelSettings): boolean {
  return colourCodes === null || signal.kind === "tick" || colourCodes.includes(signal.colourCode);
}

/** `callIdPrefix` must be the channel's own. */
export function interpret(
  channel: ChannelSettings,
  { callIdPrefix, wanted }: Pick<ReceiverSettings, "callIdPrefix" | "wanted">,
): OperatorFunction<LinkSignal, ReceiverEvent> {
  const isBurst = (signal: LinkSignal) => signal.kind === "data" || signal.kind === "voice";
  return (signals) =>
    signals.pipe(
      filter((signal) => onWantedSlot(signal, channel)),
      // Another system's traffic is not ours to report, but it does occupy the channel.
      connect((heard) =>
        merge(
          heard.pipe(trackChannelState(channel.colourCodes)),
          heard.pipe(
            filter((signal) => hasWantedColour(signal, channel)),
            connect((ours) =>
              merge(
                ours.pipe(
                  filter((signal): signal is DataBurst | VoiceBurst => isBurst(signal) && wanted.burst),
                  map(burstEvent),
                ),
                ours.pipe(trackCalls(callIdPrefix)),
                ours.pipe(readSignalling()),
                ours.pipe(readPackets()),
              ),
            ),
          ),
        ),
      ),
      filter(({ type }) => type !== "voice" || wanted.voice),
      map((report) => ({
        ...report,
        streamTime: Math.round(report.streamTime * 1e4) / 1e4,
        channel: channel.name,
        frequency: channel.frequency,
      })),
    );
}
