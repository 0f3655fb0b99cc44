/** A solve cut into slices, between which a worker can report and be cancelled. */
import type { Status } from 'saddleform';

export interface Effort {
  readonly status: Status | 'solving';
  readonly iterations: number;
  readonly milliseconds: number;
}

interface Ending {
  readonly status: Status;
  readonly iterations: number;
}

/** Runs several solvers side by side, each from where it stands, `slice` iterations at a time up to `most`. */
export function* inSlices<Result extends Ending>(
  solvers: readonly { solve(options: { maxIterations: number }): Result }[],
  slice: number,
  most: number,
): Generator<[Result[], Effort]> {
  const results: Result[] = [];
  const counts = solvers.map(() => 0);
  const unfinished = (k: number): boolean => !results[k] || results[k].status === 'iteration-limit';
  for (let milliseconds = 0, status: Effort['status'] = 'solving'; status === 'solving';) {
    const before = performance.now();
    solvers.forEach((solver, k) => {
      if (!unfinished(k)) return;
      results[k] = solver.solve({ maxIterations: slice });
      counts[k] += results[k].iterations;
    });
    milliseconds += performance.now() - before;
    const iterations = Math.max(...counts);
    if (!solvers.some((_, k) => unfinished(k)))
      status = results.find((result) => result.status !== 'solved')?.status ?? 'solved';
    else if (iterations >= most) status = 'iteration-limit';
    yield [results, { status, iterations, milliseconds }];
  }
}
