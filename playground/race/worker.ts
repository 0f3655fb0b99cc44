import { createSolver, cyclic, greedy, type Options, shuffled } from 'saddleform';
import { serve } from '../remote/serve.js';
import type { Effort } from '../remote/slices.js';
import { type Entrant, NAMES } from './entrants.js';
import { type Kind, problemOf } from './problems.js';

export interface Course {
  readonly kind: Kind;
  readonly seed: number;
  /** The blocks that a schedule activates at a time. */
  readonly count: number;
}

export interface Sample extends Effort {
  readonly residual: number;
}

/** Milliseconds between samples, so that the curves can be seen to grow. */
const PAUSE = 12;
const MAX_ITERATIONS = 10_000;
/** Samples are evenly spaced on the logarithmic axis. */
const GROWTH = 0.1;

serve<Course, undefined, Sample[][]>(
  ({ kind, seed, count }) => ({
    *run() {
      const options: Record<Entrant, Options> = {
        auto: {},
        plain: { method: 'plain' },
        cyclic: { schedule: cyclic({ count }) },
        shuffled: { schedule: shuffled({ count }) },
        greedy: { schedule: greedy({ count }) },
      };
      const problem = problemOf(kind, seed);
      const solvers = NAMES.map((name) => createSolver(problem, options[name]));
      const curves = solvers.map((): Sample[] => []);
      const going = (curve: Sample[]): boolean => (curve.at(-1)?.status ?? 'solving') === 'solving';
      try {
        while (curves.some(going)) {
          curves.forEach((curve, k) => {
            if (!going(curve)) return;
            const { iterations: done = 0, milliseconds = 0 } = curve.at(-1) ?? {};
            const before = performance.now();
            const { status, iterations, residuals } = solvers[k].step(
              Math.min(1 + Math.floor(GROWTH * done), MAX_ITERATIONS - done),
            );
            curve.push({
              status: status === 'iteration-limit' && iterations < MAX_ITERATIONS ? 'solving' : status,
              iterations,
              milliseconds: milliseconds + performance.now() - before,
              residual: Math.max(residuals.primal, residuals.dual, residuals.gap ?? 0),
            });
          });
          yield curves;
        }
      } finally {
        for (const solver of solvers) solver.dispose();
      }
    },
  }),
  PAUSE,
);
