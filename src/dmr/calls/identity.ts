/** A call's identity: the addresses and service options that every kind of voice LC carries. */
import { DataType } from "../burst/data-types.js";
import { FeatureSet, featureSet } from "../common-fields.js";
import { flag, type ValueOf } from "../layout.js";
import type { DataBurst, EmbeddedLinkControl, LinkSignal } from "../signals.js";
import { type LINK_CONTROLS, readLinkControl, type ShortAddressSystem } from "./link-control.js";

export type CallIdentity = ValueOf<typeof LINK_CONTROLS.groupVoice.fields> & {
  featureSet: number;
  interruptible: boolean;
  /** The LC that it was read from. */
  payload: Uint8Array;
};

/** A service option that the standard reserves. */
const motorolaInterruptible = flag(18);

export function carriesLinkControl(signal: LinkSignal): signal is DataBurst | EmbeddedLinkControl {
  if (signal.kind !== "data") return signal.kind === "embeddedLc";
  const { dataType, integrity } = signal;
  return integrity !== "failed" && (dataType === DataType.voiceHeader || dataType === DataType.terminator);
}

export function identityIn(signal: LinkSignal, system: ShortAddressSystem | null): CallIdentity | null {
  if (!carriesLinkControl(signal)) return null;
  const fields = readLinkControl(signal.payload, system)?.fields;
  if (!fields || !("emergency" in fields)) return null;
  const features = featureSet.read(signal.payload);
  const interruptible = features === FeatureSet.motorola && motorolaInterruptible.read(signal.payload);
  return { featureSet: features, interruptible, payload: signal.payload, ...fields };
}

/** A header's payload also has its check, which an embedded LC lacks. */
export function wasReadFrom(identity: CallIdentity, { payload }: EmbeddedLinkControl): boolean {
  for (let n = 0; n < payload.length; n++) if (payload[n] !== identity.payload[n]) return false;
  return true;
}

/** Capacity Plus and XPT have terminators of their own, which do not say whether the call is to a group. */
export function terminates(burst: DataBurst, call: CallIdentity | null, system: ShortAddressSystem | null): boolean {
  const linkControl = readLinkControl(burst.payload, system);
  if (linkControl?.name !== "capacityPlusTerminator" && linkControl?.name !== "xptTerminator") {
    return sameParties(call, identityIn(burst, system));
  }
  return linkControl.fields.source === call?.source && linkControl.fields.destination === call.destination;
}

export function sameParties(a: CallIdentity | null, b: CallIdentity | null): boolean {
  return a !== null && b !== null && a.source === b.source && a.destination === b.destination && a.group === b.group;
}

const SERVICE_OPTIONS = ["emergency", "encrypted", "broadcast", "priority"] as const;

export function sameIdentity(a: CallIdentity | null, b: CallIdentity): boolean {
  return sameParties(a, b) && SERVICE_OPTIONS.every((option) => a?.[option] === b[option]);
}
