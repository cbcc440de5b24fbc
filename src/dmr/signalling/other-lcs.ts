/** Reports the full LCs whose octets a user may need: unknown ones, XPT's grant, and those known from one source. */
import { toHex } from "../../common/bits.js";
import type { Report } from "../../events/envelope.js";
import type { LinkControlEvent } from "../../events/signalling.js";
import { carriesLinkControl } from "../calls/identity.js";
import { LC_OCTETS, LINK_CONTROLS, type LinkControl, readLinkControl } from "../calls/link-control.js";
import { privacyOfKeyLc } from "../calls/privacy.js";
import { FeatureSet, featureSet, opcode } from "../common-fields.js";
import { matches } from "../layout.js";
import type { Reducer } from "../reducer.js";
import { slotOf } from "../signals.js";
import { countRepeat, type LastSeen } from "./last-seen.js";

const REPORTED: Partial<Record<LinkControl["name"], string>> = {
  xptGrant: "XPT_Grant",
  xptTerminator: "XPT_Terminator",
  capacityPlusTerminator: "Capacity_Plus_Terminator",
  motorolaPrivateVoice: "Motorola_Private_Voice",
  motorolaAliasBlock2: "Motorola_Alias_Block",
  motorolaAliasBlock3: "Motorola_Alias_Block",
};

/** Undefined for an LC that is not reported. */
function reportedName({ name }: LinkControl, payload: Uint8Array): string | undefined {
  return featureSet.read(payload) === FeatureSet.kirisun ? "Kirisun_Voice" : REPORTED[name];
}

/** Nearly every LC is, and this is much cheaper than reading its fields. */
const isStandardVoice = (payload: Uint8Array): boolean =>
  featureSet.read(payload) === FeatureSet.standard &&
  (matches(LINK_CONTROLS.groupVoice, payload) || matches(LINK_CONTROLS.privateVoice, payload));

function fieldsOf({ fields }: LinkControl): LinkControlEvent["fields"] {
  if ("source" in fields) return fields;
  return "block" in fields ? { block: fields.block } : {};
}

export const otherLinkControls: Reducer<LastSeen, Report<LinkControlEvent>> = {
  initial: {},
  step(state, signal) {
    if (!carriesLinkControl(signal) || isStandardVoice(signal.payload)) return { state };
    const known = readLinkControl(signal.payload);
    const name = known && reportedName(known, signal.payload);
    const embedded = signal.kind === "embeddedLc";
    if (name === undefined || (embedded && privacyOfKeyLc(signal.payload))) return { state };
    const payload = toHex(signal.payload.subarray(0, LC_OCTETS));
    const code = opcode.read(signal.payload);
    const { count, lastSeen } = countRepeat(state, code, `${signal.kind} ${payload}`, signal.time);
    // An embedded LC's checksum has only five bits, so it must arrive twice.
    if (count !== (embedded ? 2 : 1)) return { state: lastSeen };
    const event: Report<LinkControlEvent> = {
      type: "link-control",
      streamTime: signal.time,
      slot: slotOf(signal.logicalChannel),
      colourCode: signal.colourCode,
      opcode: code,
      featureSet: featureSet.read(signal.payload),
      name,
      payload,
      ras: !embedded && signal.integrity === "ras",
      fields: known ? fieldsOf(known) : {},
    };
    return { state: lastSeen, outputs: [event] };
  },
};
