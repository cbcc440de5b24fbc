/** Builds a Capacity Plus channel status, which dibit only receives. */
import { concat } from "../../src/common/bits.js";
import { DataType, withCheck } from "../../src/dmr/burst/data-types.js";
import { buildCsbk } from "../../src/dmr/csbk/csbk.js";
import {
  type ActiveCall,
  BODY_OCTETS,
  BODY_START,
  lsnsOf,
  PRIVATE_CALLS_FOLLOW,
  SECTIONS,
} from "../../src/dmr/csbk/motorola/channel-status.js";
import { build, uint } from "../../src/dmr/layout.js";
import type { Slot } from "../../src/dmr/signals.js";

function bodyOf(calls: readonly ActiveCall[]): Uint8Array {
  const sections = SECTIONS.map(({ firstLsn, group, octets }) => {
    let bitmap = 0;
    const destinations = lsnsOf(firstLsn).flatMap(({ lsn, bit }) => {
      const call = calls.find((each) => each.lsn === lsn && each.group === group);
      if (call) bitmap |= bit;
      return call ? [build(uint(0, 8 * octets), call.destination, octets)] : [];
    });
    if (group) return concat([bitmap], ...destinations);
    return bitmap ? concat([PRIVATE_CALLS_FOLLOW, bitmap], ...destinations) : [0];
  });
  return concat(...sections);
}

/** The CSBKs that announce `calls`, CRCs included. */
export function buildChannelStatus(calls: readonly ActiveCall[], restLsn: number, sentInSlot: Slot): Uint8Array[] {
  const body = bodyOf(calls);
  const count = Math.ceil(body.length / BODY_OCTETS);
  return Array.from({ length: count }, (_, n) => {
    const [ifLast, otherwise] = n === 0 ? (["only", "first"] as const) : (["last", "middle"] as const);
    const fields = { segment: n === count - 1 ? ifLast : otherwise, sentInSlot, restLsn };
    const content = buildCsbk({ name: "Capacity_Plus_Channel_Status", fields }).slice(0, BODY_START + BODY_OCTETS);
    content.set(body.subarray(n * BODY_OCTETS, (n + 1) * BODY_OCTETS), BODY_START);
    return withCheck(DataType.csbk, content);
  });
}
