/** The traffic on the demo's band. It comes in scenes of SCENE_SECONDS. */
import { positionBlocks, textMessageBlocks } from "../dmr/applications/build.js";
import { dataBurst } from "../dmr/burst/build.js";
import { DataType } from "../dmr/burst/data-types.js";
import { gpsLinkControl } from "../dmr/calls/link-control.js";
import { talkerAliasLinkControls } from "../dmr/calls/talker-alias.js";
import { buildCsbk } from "../dmr/csbk/csbk.js";
import { BASE_SYNC, MOBILE_SYNC } from "../dmr/phy/sync-words.js";
import type { SimulatedSignal } from "./air.js";
import { dataBursts, spokenCall } from "./scene-parts.js";
import { emptyFrames, mobileSignal, repeaterSignal } from "./stations.js";
import { TRUNKED_CHANNELS, trunkedSite } from "./trunked-scene.js";

export const CENTER = 439_000_000;
export const CHANNELS = [
  { name: "depot", frequency: 439_037_500 },
  { name: "hill", frequency: 438_950_000 },
  { name: "simplex", frequency: 439_075_000 },
  ...TRUNKED_CHANNELS,
] as const;

const [DEPOT, HILL, SIMPLEX] = CHANNELS.map(({ frequency }) => frequency - CENTER);

function depot(): SimulatedSignal {
  const sender = { sync: BASE_SYNC, colourCode: 1 };
  const parties = { source: 1007, destination: 1000, group: false };
  const voice = [
    ...emptyFrames(3),
    ...spokenCall(sender, 0, { source: 1007, destination: 9 }, talkerAliasLinkControls("Unit 7")),
    ...emptyFrames(6),
    ...spokenCall(sender, 1, { source: 1000, destination: 9 }, talkerAliasLinkControls("Base")),
    ...emptyFrames(30),
  ];
  const data = [
    ...emptyFrames(20),
    dataBurst(sender, DataType.csbk, buildCsbk({ name: "Call_Alert", fields: parties })),
    ...emptyFrames(20),
    ...dataBursts(sender, textMessageBlocks({ ...parties, text: "Delivery done, heading back" })),
    ...emptyFrames(40),
    ...dataBursts(sender, positionBlocks(parties, { latitude: 47.3769, longitude: 8.5417 })),
  ];
  return { runs: repeaterSignal(sender.colourCode, voice, data), snr: 28, frequency: DEPOT + 150 };
}

/** A repeater too weak for a discriminator receiver to decode. */
function hill(): SimulatedSignal {
  const sender = { sync: BASE_SYNC, colourCode: 7 };
  const fix = gpsLinkControl({ latitude: 47.3495, longitude: 8.4915 });
  const voice = [
    ...emptyFrames(3),
    ...spokenCall(sender, 4, { source: 2001, destination: 91 }),
    ...emptyFrames(10),
    ...spokenCall(sender, 5, { source: 2002, destination: 91 }, [fix]),
    ...emptyFrames(10),
  ];
  return {
    runs: repeaterSignal(sender.colourCode, [], voice),
    snr: 5,
    start: 6,
    frequency: HILL - 420,
    clockError: 20,
  };
}

function simplex(): SimulatedSignal[] {
  const sender = { sync: MOBILE_SYNC, colourCode: 1 };
  return [
    {
      runs: mobileSignal(spokenCall(sender, 2, { source: 3001, destination: 99 })),
      snr: 15,
      start: 3.5,
      frequency: SIMPLEX + 610,
      deviation: 0.95,
    },
    {
      runs: mobileSignal(spokenCall(sender, 3, { source: 3002, destination: 99 })),
      snr: 18,
      start: 7.2,
      frequency: SIMPLEX - 300,
      doppler: 15,
    },
  ];
}

/**
 * `number` counts the scenes from 0. The first shows everything. Later ones take turns, so that a listener who hears
 * every call does not fall behind.
 */
export function scene(number: number): SimulatedSignal[] {
  const isOdd = number % 2 === 1;
  return [
    depot(),
    ...(isOdd || number === 0 ? [hill()] : []),
    ...(isOdd ? [] : simplex()),
    ...trunkedSite(number, CENTER),
  ];
}
