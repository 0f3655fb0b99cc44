/** A lasso whose rows lie at several sites, each of which offers only the resolvent of its own loss. */
import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { l1, minimize, type MinimizeProblem, proximable, squaredL2 } from 'saddleform';
import { seeded } from '../common/data.js';

export interface Consensus {
  /** `through` decides when a site does the work of a call. */
  problem(through: (work: () => void) => void | Promise<void>): MinimizeProblem<'w'>;
  /** The relative distance from the fit to all rows at once. */
  error(w: Float64Array): number;
}

/** Uniform on [0, 1). */
export const generator = (seed: number): (() => number) => seeded(123456789 + 7919 * seed).uniform;

/** A fifth of the true coefficients are nonzero, sites differ in scale, and the weight is 2% of its maximum. */
export function consensus(sites: number, rows: number, size: number, seed: number): Consensus {
  const uniform = generator(seed);
  const normal = (): number => Math.sqrt(-2 * Math.log(1 - uniform())) * Math.cos(2 * Math.PI * uniform());
  const truth = Matrix.columnVector(Array.from({ length: size }, (_, j) => (j % 5 ? 0 : normal())));
  const data = Array.from({ length: sites }, () => {
    const X = Matrix.rand(rows, size, { random: normal }).mul(Math.exp(0.5 * normal()));
    const y = X.mmul(truth).add(Matrix.rand(rows, 1, { random: normal }).mul(0.5));
    return { X, y, gram: X.transpose().mmul(X), moment: X.transpose().mmul(y) };
  });
  const slope = data.reduce((sum, { moment }) => sum.add(moment), Matrix.zeros(size, 1));
  const penalty = { fn: l1({ weight: 0.02 * slope.abs().max() }), of: 'w' } as const;
  const variables = { w: size };
  const losses = data.map(({ X, y }) => ({ fn: squaredL2(), of: { w: X }, minus: y.to1DArray() }));
  const best = minimize({ variables, terms: [penalty, ...losses] }, { tolerance: 1e-10 }).x.w;
  return {
    problem: (through) => ({
      variables,
      terms: [
        penalty,
        ...data.map(({ gram, moment }, site) => {
          const solve = (u: Float64Array, step: number): number[] =>
            new CholeskyDecomposition(Matrix.eye(size).div(step).add(gram))
              .solve(Matrix.columnVector(u).div(step).add(moment))
              .to1DArray();
          const fn = proximable({ prox: (u, step, out) => through(() => out.set(solve(u, step))) });
          return { fn, of: 'w' as const, name: `site ${site}` };
        }),
      ],
    }),
    error: (w) => Math.hypot(...w.map((entry, j) => entry - best[j])) / Math.hypot(...best),
  };
}
