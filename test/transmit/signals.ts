import { readFileSync } from "node:fs";
import { Random } from "../../src/simulator/random.js";

export const floatsOf = (path: string) => new Float32Array(new Uint8Array(readFileSync(path)).buffer);

/** As an FM receiver's tap gives it at 48 kS/s, with noise where no carrier is, limited to ±3 kHz. */
export function discriminate(clean: Float32Array) {
  const noisy = new Float32Array(clean.length + 96_000);
  new Random(1).fillWithNoise(noisy, 0.02);
  for (const [n, value] of clean.entries()) noisy[48_000 + n] += value;
  const iq = noisy.map((_, n) => [0, 2, 4, 6].reduce((sum, back) => sum + (noisy[n - back] ?? 0), 0));
  return Int16Array.from({ length: iq.length / 2 - 1 }, (_, k) => {
    const [i, q, j, r] = iq.subarray(2 * k, 2 * k + 4);
    return 20_000 * Math.max(-0.4, Math.min(Math.atan2(r * i - j * q, j * i + r * q), 0.4));
  });
}

export function wav(samples: Int16Array, rate: number, channels = 1) {
  const header = Buffer.from("RIFF....WAVEfmt \x10\0\0\0\x01\0............\x10\0data....", "latin1");
  header.writeUInt32LE(36 + samples.byteLength, 4);
  header.writeUInt16LE(channels, 22);
  header.writeUInt32LE(rate, 24);
  header.writeUInt32LE(2 * channels * rate, 28);
  header.writeUInt16LE(2 * channels, 32);
  header.writeUInt32LE(samples.byteLength, 40);
  return Buffer.concat([header, new Uint8Array(samples.buffer)]);
}
