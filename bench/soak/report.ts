/** Accounts for every call, and prints the result. */
import { setTimeout as sleep } from "node:timers/promises";
import { mean } from "../../src/common/numbers.js";
import type { CallEndEvent } from "../../src/events/calls.js";
import { heading, row } from "../table.js";
import { type Balance, balance } from "./ledger.js";
import type { Rig } from "./rig.js";
import { audioEntry, audioOf, storedCallIds } from "./stores.js";

/** Longer than dibit's longest back-off. */
const PATIENCE_SECONDS = 40;
/** The mean memory of the day's last quarter may be this many times that of its second. */
const MAX_GROWTH = 1.1;
/** Over fewer hours, dibit's buffers and caches are still filling. */
const MIN_GROWTH_HOURS = 12;
/** The planned outages cut few calls. Many more mean that the machine was too busy to prove anything. */
const MAX_CUT_SHARE = 0.02;
const MAX_LISTED = 10;

// An outage can leave a call without speech, or without its addresses.
const hasSpeech = ({ bursts }: CallEndEvent): boolean => bursts > 0;
const isUploadable = (call: CallEndEvent): boolean => hasSpeech(call) && call.destination !== null;

/** Waits for as long as the uploads and the stalled client are catching up. */
async function settle({ ledger, uploads, client }: Rig): Promise<void> {
  const waiting = (): number =>
    ledger.ends.filter(isUploadable).length - uploads.received.length + ledger.ends.length - client.callIds.length;
  for (let still = 0; still < PATIENCE_SECONDS; still++) {
    const before = waiting();
    await sleep(1000);
    if (waiting() !== before) still = 0;
    else if (before <= 0) return;
  }
}

async function accounts({
  ledger,
  master,
  served,
  recordings,
  uploads,
  client,
}: Rig): Promise<Record<string, Balance>> {
  const callIds = ledger.ends.map(({ callId }) => callId);
  const uploaded = uploads.received.map(({ name, bytes }) => audioEntry(name, bytes));
  recordings.look();
  return {
    "Air to events": ledger.airToEvents(),
    "Network to events": ledger.networkToEvents(),
    "Air to network": ledger.airToNetwork([...master.received.values()]),
    "Events to history": balance(callIds, await storedCallIds(served.url)),
    "Events to recordings": balance(ledger.ends.filter(hasSpeech).map(audioOf), recordings.entries),
    "Events to uploads": balance(ledger.ends.filter(isUploadable).map(audioOf), uploaded),
    "Events to the stalled client": balance(callIds, client.callIds),
  };
}

function growthOf(memory: readonly number[]): number {
  const quarter = Math.floor(memory.length / 4);
  return mean(memory.slice(-quarter)) / mean(memory.slice(quarter, 2 * quarter));
}

/** `memory` has the megabytes after each hour. Returns whether all holds. */
export async function report(rig: Rig, memory: readonly number[]): Promise<boolean> {
  const { ledger, page } = rig;
  heading("Event", "Count");
  for (const [type, count] of [...ledger.counts].sort()) row(type, count);

  await settle(rig);
  const errors: Record<string, string[]> = { "False events": ledger.falseEvents, "Errors in the console": page.errors };
  heading("Calls", "Expected", "Missing", "Extra", "Cut by an outage");
  for (const [name, { expected, missing, extra, excused }] of Object.entries(await accounts(rig))) {
    row(name, expected, missing.length, extra.length, excused);
    Object.assign(errors, { [`${name}, missing`]: missing, [`${name}, extra`]: extra });
  }

  const air = ledger.airToEvents();
  if (air.excused > MAX_CUT_SHARE * air.expected) errors["Too many outages"] = ["Try again on an idle machine."];

  console.log(`\n${ledger.falseEvents.length} false events, ${page.errors.length} errors in the console.`);
  const growth = memory.length >= MIN_GROWTH_HOURS ? growthOf(memory) : null;
  if (growth) console.log(`Memory in the last quarter was ${growth.toFixed(2)} times that in the second.`);
  const { user, system } = process.cpuUsage();
  console.log(`The benchmark itself took ${Math.round((user + system) / 1e6)} s of CPU, without the browser.`);

  const failed = Object.entries(errors).filter(([, list]) => list.length > 0);
  for (const [name, list] of failed) console.log([`\n${name}:`, ...list.slice(0, MAX_LISTED)].join("\n  "));
  return failed.length === 0 && (growth ?? 1) <= MAX_GROWTH;
}
