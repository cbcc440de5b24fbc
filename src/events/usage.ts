/** The answers of the routes under /v1/usage. Airtime is in seconds, and times are ISO 8601 in UTC. */

export type PartyKind = "radios" | "talkgroups";

/** The whole hours that an answer covers. `to` is excluded. */
export interface Period {
  from: string;
  to: string;
  /** When the oldest call in the history ended. If that is after `from`, the answer covers less than was asked. */
  storedFrom: string | null;
}

export interface Totals {
  calls: number;
  airtime: number;
}

/** A radio or a talkgroup. `lastHeard`, and a name that no list has, are from its latest stored call. */
export interface PartyTotals extends Totals {
  id: number;
  name: string | null;
  lastHeard: string | null;
}

export interface Ranking extends Period {
  /** How many were heard. `items` has those with the most airtime. */
  count: number;
  items: PartyTotals[];
}

export interface PartyHour extends Totals {
  hour: string;
  /** The mean of its calls' SNRs in dB. */
  snr: number | null;
}

export interface PartyUsage extends Period, PartyTotals {
  /** Only the hours that had a call. */
  hours: PartyHour[];
  /** The talkgroups that a radio called, or the radios that called a talkgroup, by airtime. */
  parties: PartyTotals[];
}

export interface SlotTotals extends Totals {
  slot: 1 | 2 | null;
}

export interface ChannelTotals {
  channel: string;
  slots: SlotTotals[];
}

export interface ChannelRanking extends Period {
  items: ChannelTotals[];
}

export interface ChannelUsage extends Period {
  channel: string;
  /** Only the hours and slots that were in use. */
  hours: (SlotTotals & { hour: string })[];
}
