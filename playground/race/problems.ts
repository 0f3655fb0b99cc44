/** Regularised fits whose data term is split into blocks of rows, for schedules to choose among. */
import { huber, l1, logistic, type MinimizeProblem, squaredL2, type Term } from 'saddleform';
import { normals } from '../random.js';

export type Kind = 'lasso' | 'robust' | 'classifier';

const BLOCKS = 12;
const ROWS = 20;
const COLUMNS = 60;

export function problemOf(kind: Kind, seed: number): MinimizeProblem<'w'> {
  const normal = normals(seed);
  const truth = Array.from({ length: COLUMNS }, (_, j) => (j % 6 ? 0 : normal()));
  const blocks = Array.from({ length: BLOCKS }, (): Term<'w'> => {
    const w = Array.from({ length: ROWS }, () => truth.map(() => normal() / Math.sqrt(COLUMNS)));
    const minus = w.map((row) => row.reduce((sum, entry, j) => sum + entry * truth[j], 0.1 * normal()));
    if (kind !== 'classifier')
      return { fn: kind === 'lasso' ? squaredL2() : huber({ threshold: 0.1 }), of: { w }, minus };
    return { fn: logistic(), of: { w: w.map((row, i) => row.map((entry) => entry * Math.sign(minus[i]))) } };
  });
  return { variables: { w: COLUMNS }, terms: [...blocks, { fn: l1({ weight: 0.2 }), of: 'w' }] };
}
