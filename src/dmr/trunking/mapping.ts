/** Maps a site's channel number to a carrier. */
import type { Grant } from "../../events/signalling.js";
import { familyOf } from "../signalling/site.js";
import { type CarrierId, isSameCarrier, type KnownSite, type SiteId } from "./carriers.js";
import type { TrackedGrant } from "./state.js";

/** A site's channel plan, from the configuration. Frequencies are in Hz. */
export interface SitePlan {
  name?: string;
  system?: SiteId["system"];
  network?: number;
  site?: number;
  colourCode?: number;
  /** The carriers that may send its grants. */
  control?: readonly number[];
  channels?: Readonly<Record<string, number>>;
  /** The frequency of channel 1. */
  base?: number;
  step?: number;
}

interface ControlChannel extends SiteId {
  carrier: CarrierId;
  colourCode: number | null;
}

/** One result for each site criterion that the plan sets. */
function criteriaMet(plan: SitePlan, control: ControlChannel): boolean[] {
  return [
    plan.system && familyOf(plan.system) === familyOf(control.system),
    plan.control?.some((frequency) => isSameCarrier(frequency, control.carrier)),
    ...(["network", "site", "colourCode"] as const).map((key) =>
      plan[key] === undefined ? undefined : plan[key] === control[key],
    ),
  ].filter((result) => result !== undefined);
}

/** A plan with no site criteria applies only if it lists the carrier among its channels, or is the only plan. */
export function planFor(plans: readonly SitePlan[], control: ControlChannel): SitePlan | undefined {
  const matching = plans.filter((plan) => criteriaMet(plan, control).every(Boolean));
  return (
    matching.find(({ channels = {} }) => Object.values(channels).some((one) => isSameCarrier(one, control.carrier))) ??
    matching.find((plan) => plans.length === 1 || criteriaMet(plan, control).length > 0)
  );
}

export const plannedFrequency = ({ channels, base, step }: SitePlan, channel: number): number | undefined =>
  channels?.[channel] ?? (base && step && base + step * (channel - 1));

export type Mapping = Pick<TrackedGrant, "mappedTo" | "mappedBy">;

export function mappingOf(
  grant: Pick<Grant, "channel" | "downlink">,
  site: KnownSite,
  plan: SitePlan | undefined,
  learned: CarrierId | null,
): Mapping {
  const { channel, downlink } = grant;
  const byPriority = [
    ["grant", downlink],
    ["config", plan?.channels?.[channel]],
    ["announcement", site.channels.find((announced) => announced.channel === channel)?.downlink],
    ["config", plan && plannedFrequency(plan, channel)],
    ["learning", learned],
  ] as const;
  const [mappedBy = null, mappedTo = null] = byPriority.find(([, carrier]) => carrier) ?? [];
  return { mappedTo, mappedBy };
}
