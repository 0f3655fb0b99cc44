/** Problems of ten variables, where the cost of a call is mostly not arithmetic. */
import { solveQP } from 'saddleform';
import type { Instance } from './common/contest.js';
import { dot, once, seeded } from './common/data.js';
import { race } from './common/race.js';
import { primal } from './problems/formulate.js';
import { lasso } from './problems/lasso.js';
import { regression } from './problems/regression.js';
import { PEERS } from './solvers/index.js';
import { Builder, entriesOf, errorOf, objectiveOf, put } from './solvers/program.js';

const SIZE = 10;

/** A dense P and ten dense inequalities, built around a known solution at which four of them are active. */
function quadratic(): Instance {
  const { normal, uniform } = seeded(31);
  const square = (): number[][] => Array.from({ length: SIZE }, () => Array.from({ length: SIZE }, normal));
  const [root, A, [solution]] = [square(), square(), square()];
  const P = root.map((left, i) => root.map((right, j) => dot(left, right) / SIZE + (i === j ? 0.1 : 0)));
  const y = A.map((_, i) => (i < 4 ? 0.1 + uniform() : 0));
  const upper = A.map((row, i) => dot(row, solution) + (y[i] ? 0 : 0.1 + uniform()));
  const q = P.map(
    (row, j) =>
      -dot(row, solution) -
      dot(
        y,
        A.map((other) => other[j]),
      ),
  );
  const program = new Builder();
  program.variables(SIZE, q);
  P.forEach((row, i) => row.forEach((value, j) => put(program.P, i, j, value)));
  A.forEach((row, i) => program.row(entriesOf(row), -Infinity, upper[i]));
  return {
    direct(tolerance) {
      const { status, iterations, x } = solveQP({ P, q, A, upper }, { tolerance });
      return { status, iterations, x };
    },
    formulations: { QP: () => primal(program) },
    error: (x) => errorOf(program, x, objectiveOf(program, solution)),
  };
}

const rules = { accuracy: 1e-6, peers: PEERS, cap: 1000 } as const;

await race(
  'Ten variables',
  { work: '10-variable `solveQP`, to 1e-6', instance: once(quadratic), ...rules },
  { work: '10-variable `minimize`, to 1e-6', instance: () => lasso(regression(20, SIZE, 3)), ...rules },
);
