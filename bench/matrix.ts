/** The matrix functions, against LAPACK's decompositions through NumPy on one thread. */
import { spawnSync } from 'node:child_process';
import { negativeLogDet, nuclearNorm, prox, psdCone } from 'saddleform';
import { seeded, vector } from './common/data.js';
import { flags } from './common/flags.js';
import { duration, figure, printHeadlines, printTable } from './common/table.js';
import { repeat } from './common/time.js';

const HEADLINE_SIDE = 200;
const CALLS = flags.small ? 2 : 15;
const { normal } = seeded(7);

const LAPACK = `
import sys, timeit, numpy as np
side, calls = map(int, sys.argv[1:])
a = np.random.default_rng(7).standard_normal((side, side))
s = a + a.T
for call in (lambda: np.linalg.eigh(s), lambda: np.linalg.svd(a)):
    print(1e3 * min(timeit.repeat(call, number=1, repeat=calls)))
`;

/** The times of an eigenvalue and a singular value decomposition, with vectors. None without NumPy. */
function lapackTimes(side: number): number[] {
  if (flags.ours) return [];
  const env = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1' };
  const run = spawnSync('/usr/bin/python3', ['-c', LAPACK, `${side}`, `${CALLS}`], { encoding: 'utf8', env });
  return run.status === 0 ? run.stdout.trim().split('\n').map(Number) : [];
}

/** The projection and the thresholding each keep about half the spectrum, which is their costliest case. */
function ourTimes(side: number): number[] {
  const shape = [side, side] as const;
  const matrix = vector(side * side, normal);
  return [psdCone, negativeLogDet, nuclearNorm].map((make) => {
    const fn = make({ shape });
    return Math.min(...repeat(() => prox(fn, matrix, 0.8 * Math.sqrt(side)), 50, CALLS));
  });
}

console.log('## Matrix functions\n');
const results = (flags.small ? [30] : [30, 100, 200, 400]).map((side) => ({
  side,
  ours: ourTimes(side),
  lapack: lapackTimes(side),
}));
printTable(
  ['side', '`psdCone`', '`negativeLogDet`', '`nuclearNorm`', 'LAPACK, eigenvectors', 'LAPACK, singular vectors'],
  results.map(({ side, ours, lapack }) => [
    side,
    ...ours.map(duration),
    ...(lapack.length ? lapack.map(duration) : ['–', '–']),
  ]),
);
printHeadlines(
  results
    .filter(({ side }) => side === HEADLINE_SIDE)
    .map(({ side, ours: [ms], lapack }) => ({
      work: `projection of a ${side}×${side} matrix on the semidefinite cone`,
      measured: `${duration(ms)}${lapack.length ? `, ${figure(ms / lapack[0])} of LAPACK's time` : ''}`,
    })),
);
