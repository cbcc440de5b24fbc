/**
 * Finds the six shape indices (b3 to b8). Each codebook is searched in turn against the residual left by the others,
 * with the error weighted towards loud harmonics. An unweighted search would spend as many bits on the spectral
 * valleys.
 */

import { sum } from "../../common/numbers.js";
import { decodeEnvelope, FLAT_ENVELOPE, SHAPE_CODEBOOKS } from "../envelope.js";
import type { VectorCodebook } from "../tables/rows.js";

const PASSES = 3;

function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total;
}

/** Basis functions, by codebook and vector element: the change in each level per unit of that element. */
function basesOf(harmonics: number): VectorCodebook[] {
  const unit = (book: number, element: number): VectorCodebook =>
    SHAPE_CODEBOOKS.map(([vector], b) => vector.map((_, e) => (b === book && e === element ? 1 : 0)));
  const levelsOf = (vectors: VectorCodebook): number[] =>
    Array.from(decodeEnvelope(harmonics, { gainStep: 0, vectors }, FLAT_ENVELOPE).levels);
  return SHAPE_CODEBOOKS.map(([vector], book) => vector.map((_, e) => levelsOf(unit(book, e))));
}

/** By the number of harmonics, filled on first use. */
const knownBases: VectorCodebook[][] = [];

/** The index of the vector whose expansion in `basis` is nearest to `target`. */
function nearest(codebook: VectorCodebook, basis: VectorCodebook, target: readonly number[]): number {
  const projections = basis.map((direction) => dot(direction, target));
  const gram = basis.map((a) => basis.map((b) => dot(a, b)));
  const errors = codebook.map((vector) => {
    let error = 0;
    for (let e = 0; e < vector.length; e++) error += vector[e] * (dot(gram[e], vector) - 2 * projections[e]);
    return error;
  });
  return errors.indexOf(Math.min(...errors));
}

function addVector(levels: number[], basis: VectorCodebook, vector: readonly number[], sign: number): void {
  for (let e = 0; e < basis.length; e++) {
    for (let n = 0; n < levels.length; n++) levels[n] += sign * vector[e] * basis[e][n];
  }
}

/**
 * The indices that minimise the weighted squared error from `residual`. A constant offset is ignored, because the gain
 * absorbs it.
 */
export function searchShape(residual: readonly number[], weights: readonly number[]): number[] {
  const applyWeights = (levels: readonly number[]): number[] => {
    const mean = dot(levels, weights) / sum(weights);
    return levels.map((level, n) => (level - mean) * Math.sqrt(weights[n]));
  };
  knownBases[residual.length] ??= basesOf(residual.length);
  const bases = knownBases[residual.length].map((basis) => basis.map(applyWeights));
  const remainder = applyWeights(residual);
  const indices: number[] = [];
  for (let pass = 0; pass < PASSES; pass++) {
    for (const [book, codebook] of SHAPE_CODEBOOKS.entries()) {
      if (pass > 0) addVector(remainder, bases[book], codebook[indices[book]], 1);
      indices[book] = nearest(codebook, bases[book], remainder);
      addVector(remainder, bases[book], codebook[indices[book]], -1);
    }
  }
  return indices;
}
