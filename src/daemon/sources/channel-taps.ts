/** The traffic of linked channels that have no station, for their networks. A station reports its own channel's. */
import { uplink } from "../../dmr/network/uplink.js";
import { isPacketSignal } from "../../dmr/pdp/packet-signals.js";
import type { ChannelTraffic } from "../../networks/router.js";
import { type ChannelSignal, hasColourCode, isInSlots } from "../../rx/interpret.js";
import type { ChannelSettings, ReceiverSettings } from "../../rx/settings.js";

function tapOf(channel: ChannelSettings, report: (traffic: ChannelTraffic) => void): (signal: ChannelSignal) => void {
  const reducer = uplink();
  let state = reducer.initial;
  return (signal) => {
    if (isPacketSignal(signal)) return;
    if (signal.kind !== "tick" && !(isInSlots(signal, channel) && hasColourCode(signal, channel))) return;
    const next = reducer.step(state, signal);
    state = next.state;
    for (const burst of next.outputs ?? []) report({ channel: channel.name, report: burst });
  };
}

export function channelTaps(
  channels: readonly ChannelSettings[],
  report: (traffic: ChannelTraffic) => void,
): ReceiverSettings["taps"] {
  return new Map(channels.filter(({ linked }) => linked).map((channel) => [channel.name, tapOf(channel, report)]));
}
