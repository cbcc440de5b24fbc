/**
 * The demo's Tier III site. It announces channels 1 and 2, channel 3 has to be learned from its calls, and channel 4 is
 * in the plan but outside the band. Times are in TDMA frames from the start of the scene.
 */
import type { Bits } from "../common/bits.js";
import { positionBlocks } from "../dmr/applications/build.js";
import { dataBurst } from "../dmr/burst/build.js";
import { DataType } from "../dmr/burst/data-types.js";
import { buildCsbk, buildMbc, type Csbk } from "../dmr/csbk/csbk.js";
import { FRAME_SYMBOLS } from "../dmr/phy/symbols.js";
import { BASE_SYNC } from "../dmr/phy/sync-words.js";
import { FRAME_SECONDS } from "../dmr/signals.js";
import type { SitePlan } from "../dmr/trunking/index.js";
import type { SimulatedSignal } from "./air.js";
import { dataBursts, type GroupCall, SCENE_SECONDS, spokenCall } from "./scene-parts.js";
import { repeaterSignal } from "./stations.js";
import { positionAt, VEHICLES } from "./vehicles.js";

/** From channel 1 on. */
export const TRUNKED_CHANNELS = [
  { name: "city control", frequency: 438_925_000 },
  { name: "city 2", frequency: 438_975_000 },
  { name: "city 3", frequency: 439_012_500 },
] as const;

const identity = { model: "small", network: 12, site: 1 } as const;

export const SITE_PLAN = { name: "City", network: 12, site: 1, channels: { 4: 439_462_500 } } satisfies SitePlan;

const SENDER = { sync: BASE_SYNC, colourCode: 3 };
const OWN_SITE = { identity, category: "AB", registrationRequired: true, backoff: 0 } as const;
const SCENE_FRAMES = Math.round(SCENE_SECONDS / FRAME_SECONDS);
const SET_UP_FRAMES = 6;
const LATE_ENTRY_FRAMES = 12;
/** A real site fills every free slot with C_ALOHA, which would bury the demo's other signalling. */
const ALOHA_FRAMES = 50;
const UPLINK_SHIFT = -7_600_000;
/** REGI, the gateway that acknowledges registrations. */
const REGISTRAR = 0xfffec6;
const DISPATCHER = 4000;
const DRIVERS = 400;
const WORKSHOP = 410;
/** One scene in this many has an emergency. */
const EMERGENCY_PERIOD = 8;

interface TrunkedCall extends GroupCall {
  at: number;
  channel: number;
  sentence: number;
}

type Slot = (Bits | null)[];
type Placed = readonly [at: number, bursts: readonly Bits[]];

function callsOf(scene: number): TrunkedCall[] {
  const [driver, next] = [0, 1].map((n) => VEHICLES[(scene + n) % VEHICLES.length].radio);
  const emergency = scene % EMERGENCY_PERIOD === 1;
  const calls = [
    { at: 30, channel: 3, sentence: 2, source: DISPATCHER, destination: DRIVERS },
    { at: 70, channel: 4, sentence: 5, source: 4201, destination: 420 },
    { at: 110, channel: 2, sentence: 3, source: driver, destination: DRIVERS, emergency },
    { at: 180, channel: 3, sentence: 1, source: next, destination: WORKSHOP },
  ];
  // After the first scene, the two calls on channel 3 take turns.
  return scene === 0 ? calls : scene % 2 === 1 ? calls.slice(0, -1) : calls.slice(1);
}

const csbk = (message: Csbk): Bits => dataBurst(SENDER, DataType.csbk, buildCsbk(message));

function slotOf(placed: readonly Placed[]): Slot {
  const slot: Slot = Array(SCENE_FRAMES).fill(null);
  for (const [at, bursts] of placed) slot.splice(at, bursts.length, ...bursts);
  return slot;
}

function aloha(): Bits {
  const access = { destination: 0, mask: 0, serviceFunction: 0, responseWait: 0, version: 0 };
  const flags = { alternateSlot: false, slotSync: false, offsetTiming: false, networkConnected: true };
  return csbk({ name: "C_ALOHA", fields: { ...OWN_SITE, ...access, ...flags } });
}

function frequencyAnnouncement(channel: number): Bits[] {
  const downlink = TRUNKED_CHANNELS[channel - 1].frequency;
  const [header, last] = buildMbc(
    { name: "C_BCAST/channel-frequency", fields: { ...OWN_SITE, announcement: "channel-frequency", channel } },
    { channel, colourCode: 0, downlink, uplink: downlink + UPLINK_SHIFT },
  );
  return [dataBurst(SENDER, DataType.mbcHeader, header), dataBurst(SENDER, DataType.mbcContinuation, last)];
}

function neighbourAnnouncement(site: number, channel: number): Bits {
  const link = { connectionKnown: true, networkConnected: true, ownPriority: 1, neighbourPriority: 1 };
  return csbk({
    name: "C_BCAST/adjacent-site",
    fields: { ...OWN_SITE, ...link, announcement: "adjacent-site", neighbour: { ...identity, site }, channel },
  });
}

function registration(radio: number): Bits {
  const answer = { outcome: "accepted", reason: "registered", responseInformation: 0 } as const;
  return csbk({ name: "C_ACKD", fields: { ...answer, source: REGISTRAR, destination: radio } });
}

function callBursts(call: TrunkedCall): Bits[] {
  const { source, destination, emergency = false, sentence } = call;
  const clear = csbk({ name: "P_CLEAR", fields: { source, destination, channel: 0, group: true } });
  return [...spokenCall(SENDER, sentence, { source, destination, emergency }), clear];
}

/** A grant is sent twice, and then repeated for late entry. */
function grants(call: TrunkedCall): Placed[] {
  const { at, channel, source, destination, emergency = false } = call;
  const fields = { channel, slot: 1, source, destination, group: true, service: "voice", emergency } as const;
  const grant = (lateEntry: boolean): Bits =>
    csbk({ name: "TV_GRANT", fields: { ...fields, lateEntry, offsetTiming: false } });
  const repeats = Array.from({ length: 2 }, (_, n): Placed => [at + (n + 1) * LATE_ENTRY_FRAMES, [grant(true)]]);
  return [[at, [grant(false), grant(false)]], ...repeats];
}

function controlSlot(scene: number): Slot {
  const announcements = [
    ...[1, 2].flatMap(frequencyAnnouncement),
    ...[neighbourAnnouncement(2, 11), neighbourAnnouncement(3, 21)],
  ];
  const radios = scene === 0 ? [DISPATCHER, ...VEHICLES.map(({ radio }) => radio)] : [4201 + (scene % 6)];
  const alohas = Array.from(
    { length: SCENE_FRAMES / ALOHA_FRAMES },
    (_, n): Placed => [n * ALOHA_FRAMES + 4, [aloha()]],
  );
  return slotOf([...alohas, [12, announcements], [22, radios.map(registration)], ...callsOf(scene).flatMap(grants)]);
}

/** Each vehicle reports three times in a scene. */
function positionSlot(scene: number): Slot {
  const reports = 3 * VEHICLES.length;
  return slotOf(
    Array.from({ length: reports }, (_, n): Placed => {
      const at = 10 + n * Math.floor((SCENE_FRAMES - 10) / reports);
      const vehicle = VEHICLES[n % VEHICLES.length];
      const fix = positionAt(vehicle, scene * SCENE_SECONDS + at * FRAME_SECONDS);
      const parties = { source: vehicle.radio, destination: DISPATCHER, group: false };
      return [at, dataBursts(SENDER, positionBlocks({ ...parties, messageNumber: scene * reports + n }, fix))];
    }),
  );
}

/** A traffic channel is keyed from a grant to the end of its call. */
function trafficSignal(call: TrunkedCall): SimulatedSignal["runs"] {
  const runs = repeaterSignal(SENDER.colourCode, [...Array(SET_UP_FRAMES).fill(null), ...callBursts(call), null], []);
  return runs.map(({ at, bits }) => ({ at: at + call.at * FRAME_SYMBOLS, bits }));
}

/** `center` is the tuner's, in Hz. The control channel's second slot carries the positions. */
export function trunkedSite(scene: number, center: number): SimulatedSignal[] {
  const [control, ...traffic] = TRUNKED_CHANNELS.map(({ frequency }) => frequency - center);
  return [
    { runs: repeaterSignal(SENDER.colourCode, controlSlot(scene), positionSlot(scene)), snr: 24, frequency: control },
    ...callsOf(scene)
      .filter(({ channel }) => channel <= TRUNKED_CHANNELS.length)
      .map((call) => ({ runs: trafficSignal(call), snr: 21, frequency: traffic[call.channel - 2] })),
  ];
}
