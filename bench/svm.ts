/** An L1 support vector machine on unscaled features: Σ max(0, 1 − t (Xw + c)) + |w|₁. */
import { readFileSync } from 'node:fs';
import Papa from 'papaparse';
import { dense, hinge, l1, minimize } from 'saddleform';
import type { Instance } from './common/contest.js';
import { dataFolder, dot, once, sum } from './common/data.js';
import { race } from './common/race.js';
import { dual, primal } from './problems/formulate.js';
import { PEERS } from './solvers/index.js';
import { Builder, entriesOf } from './solvers/program.js';

/** Published with the data, from the simplex method. */
const OPTIMUM = 51.72188111491189;
const FEATURES = 30;
const text = readFileSync(new URL('breast-cancer.csv', dataFolder('fits')), 'utf8');
const records = Papa.parse<number[]>(text, { dynamicTyping: true, skipEmptyLines: true }).data.slice(1);

/** A slack for each margin. `margins` has the rows t·(x, 1), and the unknowns are (w, c). */
function primalProgram(margins: number[][]): Builder {
  const program = new Builder();
  program.variables(FEATURES + 1);
  const slack = program.variables(margins.length, 1);
  margins.forEach((row, i) => program.row([...entriesOf(row), [slack + i, 1]], 1));
  program.bounds(slack, margins.length, 0);
  program.absolute(0, FEATURES, 1);
  return program;
}

/** Maximise Σα over 0 ≤ α ≤ 1, with |Xᵀ(tα)| ≤ 1 and tᵀα = 0. */
function dualProgram(margins: number[][]): Builder {
  const program = new Builder();
  program.variables(margins.length, -1);
  const slack = program.variables(FEATURES);
  for (let j = 0; j <= FEATURES; j++) {
    program.row([...entriesOf(margins.map((row) => row[j])), [slack + j, j < FEATURES ? -1 : 0]], 0, 0);
  }
  program.bounds(0, margins.length, 0, 1);
  program.bounds(slack, FEATURES, -1, 1);
  return program;
}

function machine(small: boolean): Instance {
  const kept = small ? records.slice(0, 60) : records;
  const margins = kept.map((record) => record.with(FEATURES, 1).map((value) => value * record[FEATURES]));
  const objective = (u: ArrayLike<number>): number =>
    sum(margins.length, (i) => Math.max(0, 1 - dot(margins[i], u))) + sum(FEATURES, (j) => Math.abs(u[j]));
  const of = {
    w: dense({ shape: [kept.length, FEATURES], values: Float64Array.from(margins.flatMap((row) => row.slice(0, -1))) }),
    c: dense({ shape: [kept.length, 1], values: Float64Array.from(margins, (row) => row[FEATURES]) }),
  };
  const direct = (tolerance?: number) => {
    const terms = [
      { fn: hinge(), of },
      { fn: l1(), of: 'w' },
    ] as const;
    const { status, iterations, x } = minimize({ variables: { w: FEATURES, c: 1 }, terms }, { tolerance });
    return { status, iterations, x: [...x.w, ...x.c] };
  };
  const optimum = once(() => (small ? objective(direct(1e-9).x) : OPTIMUM));
  return {
    direct,
    formulations: { 'dual LP': () => dual(dualProgram(margins)), 'primal LP': () => primal(primalProgram(margins)) },
    error: (u) => Math.abs(objective(u) / optimum() - 1),
  };
}

await race('L1 support vector machine', {
  work: 'L1 SVM on raw breast-cancer data, to 1e-6',
  instance: machine,
  accuracy: 1e-6,
  peers: PEERS,
  cap: 3000,
  plot: 'svm',
});
console.log('Data: Wolberg, Street and Mangasarian, as shipped with scikit-learn.');
