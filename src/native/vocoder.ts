/** The speech kernels in native-bindings/kernels/vocoder. They take whole frames of 160 samples, and ignore the rest. */
import { kernels, type VoiceFrameCode } from "./kernels.js";

/** The layout of an envelope's residual in a Float64Array. */
export const PackedResidual = {
  /** Four. */
  blockLengths: 0,
  gainStep: 4,
  /** The six shape vectors, end to end. */
  vectors: 5,
  length: 28,
} as const;

/** The layout of a frame's estimate from soft bits in a Float64Array. vocoder/quantisers.h describes the fields. */
export const PackedEstimate = {
  /** Zero if the frame has no estimate. */
  fundamental: 0,
  silence: 1,
  voicing: 2,
  gainStepVariance: 3,
  unknown: 4,
  residual: 5,
  length: 5 + PackedResidual.length,
} as const;

/** Each table has an entry for every value of its field. */
export interface QuantiserTables {
  /** The bit positions of each of the nine fields. */
  layout: Uint16Array[];
  /** Rows of six: the fundamental, or 0 for an erasure or a tone; 1 for silence; four block lengths. */
  pitches: Float64Array;
  voicings: Uint8Array;
  gainSteps: Float64Array;
  shapes: Float64Array[];
}

type NativeQuantisers = object;

export interface NativeSpeechDecoder {
  /** `estimates` has a `PackedEstimate` for each frame. */
  decode(frames: Uint8Array, samples: Int16Array, estimates: Float64Array | undefined): void;
  /** If the latest frame was voice or silence and came as hard bits, writes its nine fields and returns true. */
  latestIndices(indices: Uint16Array): boolean;
}

interface SpeechKernels {
  Quantisers: new (tables: QuantiserTables) => NativeQuantisers;
  SpeechDecoder: new (code: VoiceFrameCode, quantisers: NativeQuantisers, attenuates: boolean) => NativeSpeechDecoder;
  /** Writes the log2 magnitudes to `levels`, and returns the gain. */
  decodeEnvelope(
    residual: Float64Array,
    previousGain: number,
    previousLevels: Float32Array,
    levels: Float32Array,
  ): number;
  /** `energy` and `frames` count only the frames with at least `pauseEnergy`. */
  measureLevel(samples: Int16Array, pauseEnergy: number): { peak: number; energy: number; frames: number };
  /** In place. It saturates. */
  amplify(samples: Int16Array, gain: number): void;
}

export const speechKernels = kernels as typeof kernels & SpeechKernels;
