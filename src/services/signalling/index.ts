import type { OperatorFunction } from "rxjs";
import type { Report } from "../../events/envelope.js";
import type { SignallingEvent } from "../../events/signalling.js";
import { type Machine, perLane, run, type Transition } from "../../link/machine.js";
import type { DataBurst, Heard, LinkSignal, ShortLinkControl } from "../../link/signals.js";
import { controlMessages } from "./blocks.js";
import { csbkEvent } from "./csbk-event.js";
import { reverseChannelEvent } from "./reverse-channel.js";
import { type ShortLcMemory, shortLcNews } from "./short-lc-changes.js";
import { type Site, type SiteFacts, withFacts } from "./site.js";
import { factsOfMessage, factsOfShortLc } from "./site-facts.js";

const messagesByLane = perLane(controlMessages);

interface Carrier {
  lanes: typeof messagesByLane.initial;
  shortLcs: ShortLcMemory;
  site: Site | null;
}

type Output = Report<SignallingEvent>;
type Move = Transition<Carrier, Output>;

/** Follows `outputs` with a `site` event if the facts change the picture. */
function learn(state: Carrier, outputs: Output[], facts: SiteFacts | null, { time, colourCode }: Heard): Move {
  const site = facts && withFacts(state.site, facts);
  if (site === null || site === state.site) return { state, outputs };
  const event: Output = { type: "site", streamTime: time, slot: null, colourCode, ...site };
  return { state: { ...state, site }, outputs: [...outputs, event] };
}

function onData(carrier: Carrier, burst: DataBurst): Move {
  const { state: lanes, outputs: messages } = messagesByLane.step(carrier.lanes, burst);
  const state = lanes === carrier.lanes ? carrier : { ...carrier, lanes };
  // A burst completes one message at most.
  const message = messages?.[0];
  return message ? learn(state, [csbkEvent(message)], factsOfMessage(message), burst) : { state };
}

function onShortLc(carrier: Carrier, signal: ShortLinkControl): Move {
  const { memory, event, confirmed } = shortLcNews(carrier.shortLcs, signal);
  if (memory === carrier.shortLcs) return { state: carrier };
  const facts = confirmed ? factsOfShortLc(confirmed) : null;
  return learn({ ...carrier, shortLcs: memory }, event ? [event] : [], facts, signal);
}

const signalling: Machine<Carrier, Output> = {
  initial: { lanes: messagesByLane.initial, shortLcs: {}, site: null },
  step(state, signal) {
    if (signal.kind === "data") return onData(state, signal);
    if (signal.kind === "shortLc") return onShortLc(state, signal);
    return signal.kind === "reverseChannel" ? { state, outputs: [reverseChannelEvent(signal)] } : { state };
  },
};

/** Control blocks, short LCs and Reverse Channel commands, and the trunked site that they describe. */
export function readSignalling(): OperatorFunction<LinkSignal, Output> {
  return run(signalling);
}
