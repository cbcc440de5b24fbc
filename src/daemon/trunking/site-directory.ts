/** The trunked sites that have been heard, put together from their events and the trunking state. */
import type { EventFeed, Output } from "../../bus/output.js";
import { setLatest } from "../../common/set-latest.js";
import { familyOf } from "../../dmr/signalling/site.js";
import { carrierOf, mayBeSameSite } from "../../dmr/trunking/carriers.js";
import { isSameCarrier, type SitePlan, type TrunkingState } from "../../dmr/trunking/index.js";
import { MAX_CARRIERS, MAX_GRANTS } from "../../dmr/trunking/limits.js";
import { type GrantedChannel, liveGrants, overviewOf } from "../../dmr/trunking/overview.js";
import { EMPTY_STATE } from "../../dmr/trunking/state.js";
import type { DibitEvent } from "../../events/index.js";
import type { SiteEvent } from "../../events/signalling.js";
import type { LiveGrant, TrunkedSite, Trunking } from "../../events/trunked-sites.js";
import type { GrantEvent } from "../../events/trunking.js";
import { Registrations } from "./registrations.js";

interface HeardCarrier {
  site: SiteEvent;
  lastHeard: string;
  granted: Map<number, GrantedChannel>;
}

const hasSameIdentity = (a: SiteEvent, b: SiteEvent): boolean =>
  familyOf(a.system) === familyOf(b.system) &&
  (["network", "site", "colourCode"] as const).every((key) => a[key] === b[key]);

/** A receiver that has been retuned knows the site afresh, so what it has not heard again yet is carried over. */
function merged(known: SiteEvent, heard: SiteEvent): SiteEvent {
  const earlier = known.neighbours.filter(({ site }) => !heard.neighbours.some((each) => each.site === site));
  const [network, site] = [heard.network ?? known.network, heard.site ?? known.site];
  return { ...heard, network, site, neighbours: [...earlier, ...heard.neighbours] };
}

export class SiteDirectory implements Output {
  /** By the channel's name. */
  private readonly carriers = new Map<string, HeardCarrier>();
  private readonly grants = new Map<string, GrantEvent>();
  private readonly registrations: Registrations;
  /** A state's clock stands still while nothing is heard, so each has the time of its last step, in ms. */
  private clocks: { state: TrunkingState; at: number }[] = [];

  constructor(
    private readonly plans: readonly SitePlan[],
    private readonly radioName: (radio: number) => string | undefined,
  ) {
    this.registrations = new Registrations(radioName);
  }

  start(feed: EventFeed): void {
    feed.events.subscribe((event) => this.observe(event));
  }

  setStates(states: readonly TrunkingState[]): void {
    this.clocks = states.map((state, n) => {
      const before = this.clocks.at(n);
      return { state, at: before?.state.now === state.now ? before.at : performance.now() };
    });
  }

  report(): Trunking {
    // A control channel speaks for its site. Failing that, the carrier with the latest news does.
    const rank = ({ site }: HeardCarrier): number => Number(site.controlChannel);
    let left = [...this.carriers.values()].sort((a, b) => rank(b) - rank(a) || b.lastHeard.localeCompare(a.lastHeard));
    const sites: TrunkedSite[] = [];
    while (left.length > 0) {
      const site = this.describe(left);
      sites.push(site);
      left = left.filter((each) => !site.carriers.some(({ channel }) => channel === each.site.channel));
    }
    const key = ({ system, network, site, colourCode }: TrunkedSite): string =>
      `${system} ${network} ${site} ${colourCode}`;
    return { sites: sites.sort((a, b) => key(a).localeCompare(key(b), "en", { numeric: true })) };
  }

  private observe(event: DibitEvent): void {
    if (!("channel" in event) || event.type === "alert" || event.type === "channel.lost") return;
    const known = this.carriers.get(event.channel);
    if (known) known.lastHeard = event.time;
    if (event.type === "site") {
      const isSame = known && mayBeSameSite(known.site, event);
      const site = isSame ? merged(known.site, event) : event;
      const granted = isSame ? known.granted : new Map();
      setLatest(this.carriers, event.channel, { site, lastHeard: event.time, granted }, MAX_CARRIERS);
    } else if (event.type === "grant") {
      const { grantId, channelNumber: channel, mappedBy, trafficFrequency } = event;
      setLatest(this.grants, grantId, event, MAX_GRANTS);
      known?.granted.set(channel, { channel, downlink: (mappedBy === "grant" && trafficFrequency) || undefined });
    } else if (known) this.registrations.observe(event);
  }

  /** The site of the first carrier, with those of the others that belong to it. */
  private describe([first, ...others]: readonly HeardCarrier[]): TrunkedSite {
    const { site } = first;
    const carrier = carrierOf(site);
    const { state = EMPTY_STATE, at = 0 } = this.clocks.find(({ state }) => state.sites.has(carrier)) ?? {};
    const overview = (granted: GrantedChannel[]) => overviewOf(state, this.plans, { ...site, carrier }, granted);
    const { carriers } = overview([...first.granted.values()]);
    const belongs = ({ site: other }: HeardCarrier): boolean =>
      carriers.some((each) => isSameCarrier(each, carrierOf(other)))
        ? mayBeSameSite(site, other)
        : !other.controlChannel && hasSameIdentity(site, other);
    const members = [first, ...others.filter(belongs)];
    const channels = members.map((member) => member.site.channel);
    const { system, network, colourCode, ras, restChannel, restSlot } = site;
    const { name, channels: map } = overview(members.flatMap(({ granted }) => [...granted.values()]));
    return {
      ...{ name, system, network, site: site.site, colourCode, ras, restChannel, restSlot },
      carriers: members.map(({ site: { channel, frequency, controlChannel }, lastHeard }, n) => ({
        ...{ channel, frequency, lastHeard },
        control: controlChannel && n === 0,
      })),
      channels: map,
      grants: this.grantsOn(channels, state, state.now + (performance.now() - at) / 1000),
      neighbours: members.map((member) => member.site).reduce((all, each) => merged(each, all)).neighbours,
      radios: this.registrations.on(channels),
    };
  }

  private grantsOn(channels: readonly string[], state: TrunkingState, now: number): LiveGrant[] {
    return liveGrants(state, now).flatMap(({ id: grantId }) => {
      const event = this.grants.get(grantId);
      if (!event || !channels.includes(event.channel)) return [];
      const call = state.calls.find(({ trunk }) => trunk?.grantId === grantId)?.lastEvent;
      // A later talker under the same grant is not the radio that it named.
      const source = call?.source ?? event.source;
      const sourceName = source === null ? undefined : this.radioName(source);
      const { time, destination, group, destinationName, service, channelNumber, trafficSlot } = event;
      const emergency = event.emergency || call?.emergency === true;
      const parties = { source, destination, group, sourceName, destinationName };
      return {
        grantId,
        time,
        ...parties,
        service,
        emergency,
        channelNumber,
        trafficSlot,
        callId: call?.callId ?? null,
      };
    });
  }
}
