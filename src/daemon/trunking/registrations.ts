/** Which radios are registered, and on which carrier that was heard. */
import { setLatest } from "../../common/set-latest.js";
import type { DibitEvent } from "../../events/index.js";
import type { RegisteredRadio } from "../../events/trunked-sites.js";

/** Beyond this many, the one that registered longest ago is dropped. */
const MAX_RADIOS = 20_000;

const TIER3_REASONS: Partial<Record<string, boolean>> = {
  registered: true,
  "registered-with-groups": true,
  "registration-refused": false,
  "registration-denied": false,
  "caller-not-registered": false,
};

/** The messages of ARS and RRS that a radio sends, on systems without a registration of their own. */
const DATA_KINDS: Partial<Record<string, boolean>> = {
  "device-registration": true,
  "device-deregistration": false,
  registration: true,
  deregistration: false,
};

/** The radio that an event registers, or with false takes off. */
function changeIn(event: DibitEvent): [radio: unknown, isRegistered: boolean | undefined] | null {
  if (event.type === "data") {
    const isRegistration = event.service === "ars" || event.service === "rrs";
    return isRegistration ? [event.source, DATA_KINDS[String(event.fields.kind)]] : null;
  }
  if (event.type !== "csbk") return null;
  const { name, fields } = event;
  if (name === "C_ACKD") return [fields.destination, TIER3_REASONS[String(fields.reason)]];
  if (name === "C_RAND" && fields.register === false) return [fields.source, false];
  return name === "Connect_Plus_Registration_Request" ? [fields.source, true] : null;
}

export class Registrations {
  /** A radio is on one site at a time. Oldest first. */
  private readonly radios = new Map<number, { channel: string; time: string }>();

  constructor(private readonly nameOf: (radio: number) => string | undefined) {}

  observe(event: DibitEvent & { channel: string }): void {
    const { radios } = this;
    const [radio, isRegistered] = changeIn(event) ?? [];
    if (typeof radio !== "number" || isRegistered === undefined) return;
    if (isRegistered) setLatest(radios, radio, { channel: event.channel, time: event.time }, MAX_RADIOS);
    else radios.delete(radio);
  }

  on(channels: readonly string[]): RegisteredRadio[] {
    return [...this.radios]
      .filter(([, { channel }]) => channels.includes(channel))
      .map(([id, { time }]) => ({ id, name: this.nameOf(id) ?? null, time }))
      .reverse();
  }
}
