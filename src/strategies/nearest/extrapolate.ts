/** Polynomials in ε through the points of the stages, by Neville's scheme. */
import type { GraphPoint } from '../../engine/engine.js';

export type Point = Required<GraphPoint>;

/**
 * `stages` are at ε = 1, `ratio`, `ratio`², …. Entry k of the result is the value at ε = `at` of the polynomial
 * through the first k + 1 of them.
 */
export function extrapolate(stages: readonly Point[], ratio: number, at: number): Point[] {
  let column = stages;
  return stages.map((_, degree) => {
    const [value] = column;
    column = column.slice(1).map((far, k) => {
      const near = column[k];
      const share = (at - ratio ** k) / (ratio ** (k + degree + 1) - ratio ** k);
      const mix = (part: keyof Point): Float64Array =>
        near[part].map((entry, j) => entry + share * (far[part][j] - entry));
      return { point: mix('point'), partner: mix('partner') };
    });
    return value;
  });
}
