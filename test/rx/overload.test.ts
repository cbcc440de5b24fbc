import { lastValueFrom, map, of, Subject, tap, toArray } from "rxjs";
import { expect, it, onTestFinished, vi } from "vitest";
import { burstDecoding } from "../../src/dmr/burst/decode.js";
import { FULL_BUDGET, MINIMAL_BUDGET, REDUCED_BUDGET } from "../../src/dmr/phy/budget.js";
import { channelise } from "../../src/rx/channelise.js";
import { decodeAt } from "../../src/rx/decode-at.js";
import { monitorLoad, reportOverload } from "../../src/rx/load-monitor.js";
import { listen, noise, render, talker } from "../support/receiver.js";

it.each([
  ["8-bit", (iq) => Uint8Array.from(iq, (value) => Math.max(0, Math.min(255, Math.round(127.5 + 128 * value))))],
  ["16-bit", (iq) => Int16Array.from(iq, (value) => Math.max(-32768, Math.min(32767, 32768 * value)))],
  ["float", (iq) => iq.map((value) => Math.max(-1, Math.min(1, value)))],
])("reports when %s samples start and stop clipping, and keeps decoding", (_, quantise) => {
  const air = [
    { runs: talker(1001), snr: 53 },
    { runs: talker(2002), snr: 40, start: 3 },
  ];
  const received = listen(quantise(render(air)));
  expect(received.of("source.clipping")).toMatchObject([{ clipping: true }, { clipping: false }]);
  expect(received.of("call.end")).toMatchObject([{ source: 1001 }, { source: 2002 }]);
});

it("keeps decoding after NaN and infinite samples", () => {
  const iq = render([{ runs: talker(1001, 6) }]);
  iq.set([Number.NaN, Infinity, -Infinity, 1e38], 80_000);
  expect(listen(iq).of("call.end")).toMatchObject([{ source: 1001, reason: "terminator" }]);
});

/** Runs half a second at each load. Returns the events of each, and the budget after it. */
function underLoad(live, loads) {
  const [blocks, events] = [new Subject(), []];
  let [busySeconds, budget] = [0, null];
  blocks
    .pipe(
      channelise({ rate: 48000, iq: true }),
      map((step) => ({ ...step, busySeconds })),
      monitorLoad(live),
      tap((step) => {
        budget = step.budget;
      }),
      reportOverload("roof", true),
    )
    .subscribe(({ type }) => events.push(type));
  blocks.next({ samples: noise(0.25), lost: 0 });
  return loads.map((load) => {
    busySeconds += load / 2;
    blocks.next({ samples: noise(0.5), lost: 0 });
    return [events.splice(0), budget];
  });
}

it("turns the dearest steps off first under overload, reports that once, and turns them on again", () => {
  const states = underLoad(true, [0.3, 1.2, 1.2, ...Array(20).fill(0.3)]);
  expect(states.slice(0, 4)).toEqual([
    [[], FULL_BUDGET],
    [
      ["source.overloaded"],
      { ...FULL_BUDGET, coherentDetection: false, equalisation: false, carrierCancellation: false, softSpeech: false },
    ],
    [[], MINIMAL_BUDGET],
    [[], MINIMAL_BUDGET],
  ]);
  expect(states.at(-1)).toEqual([[], FULL_BUDGET]);
});

it("keeps every step on for a recording, whatever the load", () => {
  expect(underLoad(false, [5])).toEqual([[[], FULL_BUDGET]]);
});

it("keeps soft bits from the vocoder under overload", async () => {
  const softBursts = async (budget) => {
    const inputs = of({ samples: render([{ runs: talker(1001), snr: 3 }]), lost: 0 }).pipe(
      channelise({ rate: 48000, iq: true }),
      map((step) => ({ ...step, budget })),
      decodeAt(of(0), burstDecoding),
      toArray(),
    );
    const voice = (await lastValueFrom(inputs)).filter(({ signal }) => signal.kind === "voice");
    expect(voice.length).toBeGreaterThan(10);
    return voice.filter(({ signal }) => signal.soft).length;
  };
  expect(await softBursts(FULL_BUDGET)).toBeGreaterThan(5);
  expect(await softBursts(REDUCED_BUDGET)).toBe(0);
});

it("counts the time that lost samples take towards the load", () => {
  const busy = [];
  vi.useFakeTimers({ toFake: ["performance"] });
  onTestFinished(() => void vi.useRealTimers());
  of({ samples: new Float32Array(0), lost: 48_000 }, { samples: noise(0.1), lost: 0 })
    .pipe(channelise({ rate: 48000, iq: true }))
    .subscribe(({ gap, busySeconds }) => {
      if (gap) vi.advanceTimersByTime(10);
      else busy.push(busySeconds);
    });
  expect(busy.at(-1)).toBeGreaterThan(0.5);
});
