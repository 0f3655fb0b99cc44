/** Goldfarb and Idnani's dual active-set method, in plain JavaScript. It needs a definite P. */
import { createRequire } from 'node:module';
import { toConic } from './conic.js';
import type { Backend } from './program.js';

type SolveQP = (
  D: number[][],
  d: number[],
  A: number[][],
  b: number[],
  equations: number,
) => { solution?: number[]; message: string };

const { solveQP } = createRequire(import.meta.url)('quadprog') as { solveQP: SolveQP };

/** Its arrays count from 1. */
const zeros = (rows: number, cols: number): number[][] =>
  Array.from({ length: rows + 1 }, () => new Array<number>(cols + 1).fill(0));

export const backend: Backend = ([program]) => {
  const { P, q } = program;
  const conic = toConic(program);
  const b = [0, ...conic.offsets(program).map((offset) => -offset)];
  const [D, A] = [zeros(q.length, q.length), zeros(q.length, b.length - 1)];
  P.values.forEach((value, k) => (D[P.rows[k] + 1][P.cols[k] + 1] += value));
  const { starts, indices, values } = conic.A;
  q.forEach((_, j) => {
    for (let k = starts[j]; k < starts[j + 1]; k++) A[j + 1][indices[k] + 1] = -values[k];
  });
  const d = [0, ...q.map((entry) => -entry)];
  return () => {
    // It overwrites its arguments, so each call needs copies.
    const copy = (matrix: number[][]): number[][] => matrix.map((row) => row.slice());
    const { solution = [], message } = solveQP(copy(D), d.slice(), conic.zero ? copy(A) : A, b.slice(), conic.zero);
    return [{ status: message ? 'refused' : 'solved', x: solution.slice(1) }];
  };
};
