/** Sends one call through a simulated channel and the real receiver. */
import { Subject } from "rxjs";
import { fromHex } from "../../src/common/bits.js";
import { voiceLinkControl } from "../../src/dmr/calls/link-control.js";
import { ERASURE_FRAME } from "../../src/dmr/fec/voice-frame.js";
import { BASE_SYNC } from "../../src/dmr/phy/sync-words.js";
import { FRAME_SECONDS } from "../../src/dmr/signals.js";
import type { SoftVoiceEvent } from "../../src/events/calls.js";
import { receive } from "../../src/rx/receive.js";
import type { SampleBlock } from "../../src/sdr/stream.js";
import { Air, type SimulatedSignal } from "../../src/simulator/air.js";
import { emptyFrames, repeaterSignal, voiceCall } from "../../src/simulator/stations.js";
import { FRAME_SAMPLES } from "../../src/vocoder/model.js";

const RATE = 48_000;
const LEAD_FRAMES = 10;
const FRAMES_PER_BURST = 3;

export type Channel = Pick<SimulatedSignal, "snr" | "doppler">;

/** What the vocoder gets of one received burst and the lost ones before it. */
export interface ReceivedBurst {
  /** The index of the first frame among those sent. */
  first: number;
  frames: Uint8Array[];
  soft?: Int8Array;
}

export function receiveCall(frames: readonly Uint8Array[], channel: Channel, seed = 1): ReceivedBurst[] {
  const linkControl = voiceLinkControl({ source: 1001, destination: 91, group: true });
  const call = voiceCall({ sync: BASE_SYNC, colourCode: 1 }, { linkControl, frames, headers: 1 });
  const runs = repeaterSignal(1, [...emptyFrames(LEAD_FRAMES), ...call], []);
  const air = new Air(RATE, seed).add({ runs, frequency: 300, ...channel });
  const channels = [{ name: "town", frequency: null, offset: 0, colourCodes: null, slots: [1] as const }];
  const settings = { name: "air", channels, callIdPrefix: "bench", wanted: { voice: true, burst: false } };
  const bursts: ReceivedBurst[] = [];
  const blocks = new Subject<SampleBlock>();
  blocks.pipe(receive(settings, { signal: "iq", rate: RATE, live: false })).subscribe((event) => {
    if (event.type !== "voice") return;
    const { streamTime, lostBursts, soft }: Pick<SoftVoiceEvent, "streamTime" | "lostBursts" | "soft"> = event;
    const index = Math.floor(streamTime / FRAME_SECONDS) - LEAD_FRAMES - 1;
    const received = [
      ...Array<Uint8Array>(FRAMES_PER_BURST * lostBursts).fill(ERASURE_FRAME),
      ...event.frames.map(fromHex),
    ];
    bursts.push({ first: FRAMES_PER_BURST * (index - lostBursts), frames: received, soft });
  });
  blocks.next({ samples: air.render(), lost: 0 });
  blocks.complete();
  return bursts;
}

/** Lays each burst's speech where its frames were sent. */
export function play(
  bursts: readonly ReceivedBurst[],
  frameCount: number,
  decode: (burst: ReceivedBurst) => Int16Array,
): Int16Array {
  const speech = new Int16Array(FRAME_SAMPLES * frameCount);
  for (const burst of bursts) {
    const [samples, at] = [decode(burst), FRAME_SAMPLES * burst.first];
    if (at >= 0 && at < speech.length) speech.set(samples.subarray(0, speech.length - at), at);
  }
  return speech;
}
