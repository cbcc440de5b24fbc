/** A quantiser's vectors, by index. */
export type Codebook = readonly (readonly number[])[];

/** Cuts a table that is written as one run of values into its rows. */
export function rows(width: number, values: number[]): Codebook {
  return Array.from({ length: values.length / width }, (_, row) => values.slice(width * row, width * (row + 1)));
}
