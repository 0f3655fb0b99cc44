/** The lasso as we state it, and as quadratic programs. */
import { dense, l1, minimize, type MinimizeProblem, squaredL2 } from 'saddleform';
import type { Instance } from '../common/contest.js';
import { dot, once } from '../common/data.js';
import { Builder, entriesOf, put } from '../solvers/program.js';
import { dual, primal } from './formulate.js';
import { columnOf, objectiveOf, optimumOf, type Regression, rowOf } from './regression.js';

export const lassoProblem = ({ rows, cols, values, y, weight }: Regression): MinimizeProblem<'w'> => ({
  variables: { w: cols },
  terms: [
    { fn: squaredL2(), of: { w: dense({ shape: [rows, cols], values }) }, minus: y },
    { fn: l1({ weight }), of: 'w' },
  ],
});

/** ½|r|² + weight·|w|₁ with Xw − r = y. */
function withResidual(data: Regression): Builder {
  const program = new Builder();
  program.variables(data.cols);
  const r = program.variables(data.rows, 0, 1);
  data.y.forEach((y, i) => program.row([...entriesOf(rowOf(data, i)), [r + i, -1]], y, y));
  program.absolute(0, data.cols, data.weight);
  return program;
}

/** ½wᵀXᵀXw − yᵀXw + weight·|w|₁, for a tall X. Forming XᵀX is not timed. */
function withGram(data: Regression): Builder {
  const program = new Builder();
  const columns = Array.from({ length: data.cols }, (_, j) => columnOf(data, j));
  program.variables(
    data.cols,
    columns.map((column) => -dot(column, data.y)),
  );
  columns.forEach((left, i) => columns.forEach((right, j) => put(program.P, i, j, dot(left, right))));
  program.absolute(0, data.cols, data.weight);
  return program;
}

/** ½|u|² − yᵀu with |Xᵀu| ≤ weight. Slack variables spare a conic solver a second copy of X. */
function dualOf(data: Regression, slack: boolean): Builder {
  const { rows, cols, y, weight } = data;
  const program = new Builder();
  program.variables(
    rows,
    y.map((value) => -value),
    1,
  );
  const s = program.variables(slack ? cols : 0);
  for (let j = 0; j < cols; j++) {
    const entries = entriesOf(columnOf(data, j));
    if (slack) program.row([...entries, [s + j, -1]], 0, 0);
    else program.row(entries, -weight, weight);
  }
  if (slack) program.bounds(s, cols, -weight, weight);
  return program;
}

export function lasso(data: Regression): Instance {
  const optimum = once(() => optimumOf(data));
  return {
    direct(tolerance) {
      const { status, iterations, x } = minimize(lassoProblem(data), { tolerance });
      return { status, iterations, x: x.w };
    },
    formulations: {
      ...(data.rows >= data.cols && { 'Gram matrix': () => primal(withGram(data)) }),
      dual: () => dual(dualOf(data, false)),
      'dual with slacks': () => dual(dualOf(data, true)),
      'residual variable': () => primal(withResidual(data)),
    },
    error: (w) => objectiveOf(data, w) / optimum() - 1,
  };
}
