/**
 * The half-rate MBE decoder of TIA-102.BABA-1: 72-bit frames in, 8 kHz speech out.
 *
 *   frames ──────────────────────────┬─ Decoder (C++): FEC, frame types, attenuation, synthesis ─ samples
 *   soft bits ─ Estimator ─ Estimate ┘
 */
import { FRAME_BITS, FRAME_OCTETS, voiceFrameCode } from "../dmr/fec/voice-frame.js";
import { type NativeSpeechDecoder, PackedEstimate, speechKernels } from "../native/vocoder.js";
import { packResidual } from "./envelope.js";
import { FIELD_POSITIONS } from "./fields.js";
import { FRAME_SAMPLES } from "./model.js";
import { isSilence, pitchOf, voicedBands } from "./pitch.js";
import { QUANTISER_TABLES } from "./quantisers.js";
import type { Estimate } from "./soft/estimate.js";
import { Estimator } from "./soft/estimator.js";

const quantisers = new speechKernels.Quantisers(QUANTISER_TABLES);
const latestIndices = new Uint16Array(FIELD_POSITIONS.length);
let packedEstimates = new Float64Array(0);

function packEstimate(estimate: Estimate | undefined, packed: Float64Array, at: number): void {
  packed[at + PackedEstimate.fundamental] = estimate ? pitchOf(estimate.pitch).fundamental : 0;
  if (!estimate) return;
  packed[at + PackedEstimate.silence] = Number(isSilence(estimate.pitch));
  packed[at + PackedEstimate.voicing] = voicedBands(estimate.pitch, estimate.voicing);
  packed[at + PackedEstimate.gainStepVariance] = estimate.gainStepVariance;
  packed[at + PackedEstimate.unknown] = estimate.unknown;
  packResidual(pitchOf(estimate.pitch).harmonics, estimate, packed, at + PackedEstimate.residual);
}

export interface DecoderOptions {
  /** By default it is made when the first soft bits come. */
  estimator?: Pick<Estimator, "follow" | "estimate">;
  /** Whether unsure and repeated frames are turned down. By default true. */
  attenuates?: boolean;
}

/** Decoding is stateful, so each call needs its own decoder. */
export class SpeechDecoder {
  private readonly native: NativeSpeechDecoder;
  private estimator: DecoderOptions["estimator"];

  constructor({ estimator, attenuates = true }: DecoderOptions = {}) {
    this.native = new speechKernels.SpeechDecoder(voiceFrameCode, quantisers, attenuates);
    this.estimator = estimator;
  }

  /**
   * Returns 160 samples for each nine octets of `frames`. To conceal a lost frame, pass `ERASURE_FRAME`. `soft` holds 72
   * LLRs for each of the last frames, and takes their place.
   */
  decode(
    frames: Uint8Array,
    soft?: Int8Array,
    samples = new Int16Array((FRAME_SAMPLES * frames.length) / FRAME_OCTETS),
  ): Int16Array {
    this.native.decode(frames, samples, soft && this.estimate(soft, frames.length / FRAME_OCTETS));
    return samples;
  }

  private estimate(soft: Int8Array, count: number): Float64Array {
    this.estimator ??= new Estimator();
    if (this.native.latestIndices(latestIndices)) this.estimator.follow(latestIndices);
    const estimates = this.estimator.estimate(soft.subarray(-FRAME_BITS * count));
    if (packedEstimates.length < PackedEstimate.length * count)
      packedEstimates = new Float64Array(PackedEstimate.length * count);
    for (let n = 0; n < count; n++) packEstimate(estimates.at(n - count), packedEstimates, PackedEstimate.length * n);
    return packedEstimates;
  }
}
