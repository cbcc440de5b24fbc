/** What a trunked site transmits for a list of calls, on each of its carriers. Times are in frames of 60 ms. */
import type { Bits } from "../../src/common/bits.js";
import { dataBurst } from "../../src/dmr/burst/build.js";
import { DataType } from "../../src/dmr/burst/data-types.js";
import { buildLinkControl, voiceLinkControl } from "../../src/dmr/calls/link-control.js";
import { buildShortLc } from "../../src/dmr/calls/short-lc.js";
import { buildCsbk, type Csbk } from "../../src/dmr/csbk/csbk.js";
import { FRAME_SYMBOLS } from "../../src/dmr/phy/symbols.js";
import { BASE_SYNC } from "../../src/dmr/phy/sync-words.js";
import { SENTENCES } from "../../src/simulator/sentences.js";
import { repeaterSignal, voiceCall } from "../../src/simulator/stations.js";
import type { Transmission } from "../../src/simulator/tuner.js";
import { buildChannelStatus } from "./channel-status.js";

export const SYSTEMS = ["tier3", "capacity-max", "connect-plus", "capacity-plus"] as const;
export const FRAME_SECONDS = 0.06;

export interface SiteCall {
  /** When it is granted. On Capacity Plus, when it starts. */
  at: number;
  source: number;
  destination: number;
  /** Of each transmission. Each is 6 bursts. */
  superframes: number;
  /** The radios that answer, one after another, within the hang time. */
  replies?: readonly number[];
  encrypted?: boolean;
  emergency?: boolean;
}

export interface Site {
  system: (typeof SYSTEMS)[number];
  /** Hz, from channel 1 on. Channel 1 is the control channel, or the first rest channel. */
  frequencies: readonly number[];
  /** In order of time. */
  calls: readonly SiteCall[];
  frames: number;
  /** From a grant to its call's first header. */
  setUpFrames?: number;
}

/** A call with the logical slot number that it got, and the frames for which it holds that slot. */
export interface PlacedCall extends SiteCall {
  lsn: number;
  until: number;
}

type Frames = (Bits | null)[];

const SENDER = { sync: BASE_SYNC, colourCode: 4 };
const SNR = 20;
const VOCODER_FRAME = Buffer.from(SENTENCES[0].frames, "base64").subarray(0, 9);
const HANG_FRAMES = 16;
const REPLY_GAP_FRAMES = 10;
const LATE_ENTRY_FRAMES = 8;
/** An idle rest channel is on the air for 0.36 s in every 1.92 s. */
const BEACON = { frames: 6, every: 32 };

const channelOf = (lsn: number): number => (lsn + 1) >> 1;
const slotOf = (lsn: number): 1 | 2 => (lsn % 2 ? 1 : 2);
const block = (payload: Uint8Array): Bits => dataBurst(SENDER, DataType.csbk, payload);
export const csbk = (message: Csbk): Bits => block(buildCsbk(message));

/** The call's transmissions, each followed by the terminators of the hang time. On Capacity Plus, give `restLsn`. */
export function conversationBursts(call: Omit<SiteCall, "at">, restLsn?: number): Bits[] {
  const { destination, superframes, replies = [], encrypted = false, emergency = false } = call;
  return [call.source, ...replies].flatMap((source, n) => {
    const fields = { source, destination, encrypted, emergency, broadcast: false, openVoiceCall: false, priority: 0 };
    const linkControl = restLsn
      ? buildLinkControl({ name: "capacityPlusGroupVoice", fields: { ...fields, group: true, restLsn } })
      : voiceLinkControl({ ...fields, group: true });
    const terminators = n < replies.length ? REPLY_GAP_FRAMES : HANG_FRAMES;
    return voiceCall(SENDER, { linkControl, frames: Array(18 * superframes).fill(VOCODER_FRAME), terminators });
  });
}

/** Slot 1 of every traffic channel comes first, then slot 2, so that consecutive calls are on different carriers. */
function slotOrder({ system, frequencies }: Site): number[] {
  const channels = frequencies.map((_, n) => n + 1).slice(system === "capacity-plus" ? 0 : 1);
  return [1, 0].flatMap((odd) => channels.map((channel) => 2 * channel - odd));
}

/** Gives each call the next free slot. A call that finds none is left out. */
function placeCalls(site: Site, setUpFrames: number): { placed: PlacedCall[]; nextLsn: number } {
  const order = slotOrder(site);
  const placed: PlacedCall[] = [];
  let nextLsn = order[0];
  for (const call of site.calls) {
    const busy = placed.filter(({ until }) => until > call.at);
    const index = order.indexOf(nextLsn);
    const free = [...order.slice(index + 1), ...order.slice(0, index)].find((lsn) => !busy.some((c) => c.lsn === lsn));
    if (!free || busy.some(({ destination }) => destination === call.destination)) continue;
    placed.push({ ...call, lsn: nextLsn, until: call.at + setUpFrames + conversationBursts(call).length + 1 });
    nextLsn = free;
  }
  return { placed, nextLsn };
}

function aloha(system: Site["system"]): Bits | null {
  if (system === "connect-plus") return null;
  const site = {
    identity: { model: "small", network: 3, site: 2 },
    category: "AB",
    registrationRequired: false,
  } as const;
  const access = { backoff: 0, destination: 0, mask: 0, serviceFunction: 0, responseWait: 0, version: 0 };
  const flags = { alternateSlot: false, slotSync: false, offsetTiming: false, networkConnected: true };
  return csbk({
    name: system === "tier3" ? "C_ALOHA" : "Capacity_Max_Aloha",
    fields: { ...site, ...access, ...flags },
  });
}

function grantOf(system: Site["system"], call: PlacedCall, lateEntry: boolean): Bits {
  const { lsn, source, destination, emergency = false } = call;
  const fields = { channel: channelOf(lsn), slot: slotOf(lsn), source, destination, group: true } as const;
  if (system === "connect-plus")
    return csbk({ name: "Connect_Plus_Voice_Grant", fields: { ...fields, service: "voice" } });
  if (system === "capacity-max" && lateEntry) {
    const groups = fields.slot === 1 ? [destination, 0] : [0, destination];
    return csbk({ name: "Capacity_Max_Open_Update", fields: { updates: [{ channel: fields.channel, groups }] } });
  }
  return csbk({ name: "TV_GRANT", fields: { ...fields, service: "voice", emergency, lateEntry, offsetTiming: false } });
}

function clearOf(system: Site["system"], { source, destination }: PlacedCall): Bits {
  return system === "connect-plus"
    ? csbk({ name: "Connect_Plus_Grant_End", fields: { destination } })
    : csbk({ name: "P_CLEAR", fields: { source, destination, channel: 0, group: true } });
}

/** Each grant is sent twice, and then repeated for late entry. */
function controlSlot({ system, frames }: Site, calls: readonly PlacedCall[]): Frames {
  const slot: Frames = Array(frames).fill(aloha(system));
  for (const call of calls) {
    for (let at = call.at + LATE_ENTRY_FRAMES; at < call.until - HANG_FRAMES; at += LATE_ENTRY_FRAMES) {
      slot[at] = grantOf(system, call, true);
    }
  }
  for (const call of calls) slot.fill(grantOf(system, call, false), call.at, call.at + 2);
  return slot;
}

/** A short LC takes two frames, so a repeater is keyed for two frames at a time. */
function carrier(
  frequency: number,
  slots: readonly Frames[],
  isKeyed: (frame: number) => boolean,
  shortLcAt: (frame: number) => Uint8Array | undefined,
): Transmission[] {
  const runs = Array.from({ length: slots[0].length >> 1 }, (_, n) => 2 * n)
    .filter((frame) => isKeyed(frame) || isKeyed(frame + 1))
    .flatMap((frame) => {
      const [first, second] = slots.map((slot) => slot.slice(frame, frame + 2));
      const pair = repeaterSignal(SENDER.colourCode, first, second, shortLcAt(frame));
      return pair.map(({ at, bits }) => ({ at: at + frame * FRAME_SYMBOLS, bits }));
    });
  return runs.length > 0 ? [{ frequency, snr: SNR, runs }] : [];
}

export function siteTraffic(site: Site): { transmissions: Transmission[]; calls: PlacedCall[] } {
  const { system, frequencies, frames } = site;
  const hasRestChannel = system === "capacity-plus";
  const setUpFrames = hasRestChannel ? 0 : (site.setUpFrames ?? 5);
  const { placed: calls, nextLsn } = placeCalls(site, setUpFrames);
  const callsAt = (frame: number): PlacedCall[] => calls.filter(({ at, until }) => at <= frame && frame < until);
  const restAt = (frame: number): number => calls.find(({ at }) => at > frame)?.lsn ?? nextLsn;

  function slotFrames(lsn: number): Frames {
    if (lsn === 1 && !hasRestChannel) return controlSlot(site, calls);
    const slot: Frames = Array.from({ length: frames }, (_, frame) => {
      if (!hasRestChannel) return null;
      const listed = callsAt(frame).map((call) => ({ ...call, group: true }));
      const segments = buildChannelStatus(listed, restAt(frame), slotOf(lsn));
      return block(segments[frame % segments.length]);
    });
    for (const call of calls.filter((each) => each.lsn === lsn)) {
      const bursts = hasRestChannel
        ? conversationBursts(call, restAt(call.at))
        : [...conversationBursts(call), clearOf(system, call)];
      slot.splice(call.at + setUpFrames, bursts.length, ...bursts);
    }
    return slot.slice(0, frames);
  }

  function isKeyed(channel: number, frame: number): boolean {
    const active = callsAt(frame + 2).concat(callsAt(frame));
    if (active.some(({ lsn }) => channelOf(lsn) === channel)) return true;
    if (!hasRestChannel) return channel === 1;
    return channelOf(restAt(frame)) === channel && (active.length > 0 || frame % BEACON.every < BEACON.frames);
  }

  function shortLcAt(channel: number, frame: number): Uint8Array | undefined {
    if (hasRestChannel)
      return buildShortLc({ name: "Capacity_Plus_Site", fields: { restLsn: restAt(frame), site: 1 } });
    if (system !== "connect-plus") return undefined;
    const name = channel === 1 ? "Connect_Plus_Control_Channel" : "Connect_Plus_Traffic_Channel";
    return buildShortLc({ name, fields: { network: 77, site: 4 } });
  }

  const transmissions = frequencies.flatMap((frequency, n) =>
    carrier(
      frequency,
      [slotFrames(2 * n + 1), slotFrames(2 * n + 2)],
      (frame) => isKeyed(n + 1, frame),
      (frame) => shortLcAt(n + 1, frame),
    ),
  );
  return { transmissions, calls };
}
