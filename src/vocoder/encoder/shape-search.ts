/**
 * Finds the six shape indices. The codebooks are searched in turn, each against what the others leave, under an error
 * that weighs loud harmonics more. A plain nearest-vector search would spend as many bits on the valleys.
 */
import { residualShape, SHAPE_CODEBOOKS } from "../envelope.js";
import { sum } from "../model.js";
import type { Codebook } from "../tables/rows.js";

const PASSES = 3;

function dot(a: readonly number[], b: readonly number[]): number {
  let total = 0;
  for (let n = 0; n < a.length; n++) total += a[n] * b[n];
  return total;
}

/** For each codebook and each element of its vectors: what a unit of that element adds to the levels. */
function basesOf(harmonics: number): Codebook[] {
  const unit = (book: number, element: number): Codebook =>
    SHAPE_CODEBOOKS.map(([vector], b) => vector.map((_, e) => (b === book && e === element ? 1 : 0)));
  return SHAPE_CODEBOOKS.map(([vector], book) => vector.map((_, e) => residualShape(unit(book, e), harmonics)));
}

/** The index of the vector whose sum over `basis` lies nearest to `target`. */
function nearest(codebook: Codebook, basis: Codebook, target: readonly number[]): number {
  const projections = basis.map((direction) => dot(direction, target));
  const gram = basis.map((a) => basis.map((b) => dot(a, b)));
  const errors = codebook.map((vector) => {
    let error = 0;
    for (let e = 0; e < vector.length; e++) error += vector[e] * (dot(gram[e], vector) - 2 * projections[e]);
    return error;
  });
  return errors.indexOf(Math.min(...errors));
}

function addVector(levels: number[], basis: Codebook, vector: readonly number[], sign: number): void {
  for (let e = 0; e < basis.length; e++) {
    for (let n = 0; n < levels.length; n++) levels[n] += sign * vector[e] * basis[e][n];
  }
}

/** The indices whose shape is nearest to `residual` in weighted squares, but for a constant, which the gain mends. */
export function searchShape(residual: readonly number[], weights: readonly number[]): number[] {
  const weigh = (levels: readonly number[]): number[] => {
    const mean = dot(levels, weights) / sum(weights);
    return levels.map((level, n) => (level - mean) * Math.sqrt(weights[n]));
  };
  const bases = basesOf(residual.length).map((basis) => basis.map(weigh));
  const left = weigh(residual);
  const indices: number[] = [];
  for (let pass = 0; pass < PASSES; pass++) {
    for (const [book, codebook] of SHAPE_CODEBOOKS.entries()) {
      if (pass > 0) addVector(left, bases[book], codebook[indices[book]], 1);
      indices[book] = nearest(codebook, bases[book], left);
      addVector(left, bases[book], codebook[indices[book]], -1);
    }
  }
  return indices;
}
