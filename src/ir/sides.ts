/** A lower and an upper bound for each coordinate. An open one is infinite. */
export interface Sides {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export const clamp = (value: number, { lower, upper }: Sides, k: number): number =>
  Math.min(Math.max(value, lower[k]), upper[k]);
