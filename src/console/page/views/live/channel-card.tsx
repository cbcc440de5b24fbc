import { Activity } from "lucide-preact";
import type { VNode } from "preact";
import { defaultChannelName } from "../../../../common/hertz.js";
import { ChannelLink } from "../../components/channel-link.js";
import { ChannelActions } from "../../components/editing/changes.js";
import { Parties } from "../../components/party.js";
import { CallBadges, SignalMeter, Time } from "../../components/values.js";
import type { Channel, Slot } from "../../daemon/channel.js";
import { megahertz, seconds } from "../../format.js";
import { href } from "../../router.js";
import { interferenceText } from "./interference.js";
import { NetworkList } from "./network-list.js";

const STATE_LABELS: Record<Slot["state"], string> = { idle: "Idle", data: "Busy", hangtime: "Hang time" };

export function SlotNumber({ number }: { number: number | null }): VNode {
  return (
    <span class="number" title={number ? `Slot ${number}` : "The air does not number this slot"}>
      {number ? `TS${number}` : "–"}
    </span>
  );
}

function SlotRow({ slot, number }: { slot: Slot; number: number | null }): VNode {
  const { call, startedAt, lastCall, state, snr } = slot;
  const shown = call ?? lastCall;
  return (
    <div class={`slot ${call ? "talking" : state}`}>
      <SlotNumber number={number} />
      <div class="slot-parties">
        {shown ? <Parties of={shown} /> : STATE_LABELS[state]}
        {shown && <CallBadges call={shown} />}
      </div>
      {call && (
        <div class="slot-status">
          <span class="state">
            Talking {startedAt !== undefined && seconds((performance.now() - startedAt) / 1000)}
          </span>
          <SignalMeter snr={snr} />
        </div>
      )}
      {!call && lastCall && (
        <div class="slot-status">
          <span class="state">
            {STATE_LABELS[state]} · last at <Time time={lastCall.time} />
          </span>
          <SignalMeter snr={lastCall.snr} />
        </div>
      )}
    </div>
  );
}

export function ChannelName({ channel: { info, onAir } }: { channel: Channel }): VNode {
  return (
    <>
      <span class={`led ${onAir ? "good" : ""}`} title={onAir ? "DMR is heard" : "Nothing is heard"} />
      <h3>
        <ChannelLink name={info.name} />
      </h3>
    </>
  );
}

export function ChannelCard({ channel }: { channel: Channel }): VNode {
  const {
    info: { name, frequency },
    colourCode,
    slots,
    hasSlotNumbers,
  } = channel;
  const interference = interferenceText(channel.interference);
  const details = [
    frequency !== null && name !== defaultChannelName(frequency) && megahertz(frequency),
    colourCode !== null && `CC ${colourCode}`,
  ];
  return (
    <article class="card channel">
      <header>
        <ChannelName channel={channel} />
        <span class="details quiet">{details.filter(Boolean).join(" · ")}</span>
        <div class="actions">
          <a
            class="button icon"
            href={href(["channel", name])}
            aria-label={`Why is ${name} silent?`}
            title="Why is it silent?"
          >
            <Activity />
          </a>
          <ChannelActions {...channel.info} />
        </div>
      </header>
      {slots.map((slot, n) => (
        <SlotRow key={n} slot={slot} number={hasSlotNumbers ? n + 1 : null} />
      ))}
      <NetworkList channel={name} />
      {interference && <p class="interference warn">{interference}</p>}
    </article>
  );
}
