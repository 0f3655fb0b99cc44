/**
 * HiGHS, through its persistent model, which a re-solve changes in place. `qp_allow_hot_start` is left off: once
 * bounds have moved, a start from the last solution and basis ends in an error or a wrong answer.
 */
import { createRequire } from 'node:module';
import type { Highs, ModelData } from 'highs';
import { byColumns, type Columns } from './conic.js';
import { type Answer, type Backend, type Program, put, triplets } from './program.js';

const highs = await (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
const STATUSES = new Map(Object.entries(highs.constants.modelStatus).map(([name, code]) => [code, name]));

const typed = ({ starts, indices, values }: Columns) => ({
  starts: Int32Array.from(starts),
  indices: Int32Array.from(indices),
  values: Float64Array.from(values),
});

/** Rows that bound a single variable become bounds of its column. */
function separate({ P, q, A, lower }: Program) {
  const counts = lower.map(() => 0);
  for (const row of A.rows) counts[row]++;
  const bounded = new Map<number, number>();
  A.rows.forEach((row, k) => counts[row] === 1 && A.values[k] === 1 && bounded.set(row, A.cols[k]));
  const kept = [...lower.keys()].filter((row) => !bounded.has(row));
  const places = new Map(kept.map((row, place) => [row, place]));
  const rest = triplets();
  A.rows.forEach((row, k) => {
    const place = places.get(row);
    if (place !== undefined) put(rest, place, A.cols[k], A.values[k]);
  });
  const shape = { numCols: q.length, numRows: kept.length };
  const triangle = typed(byColumns(P, q.length, (row, col) => row >= col));
  const fixed = {
    ...shape,
    matrix: { format: 'csc', ...shape, ...typed(byColumns(rest, q.length)) },
    ...(P.values.length > 0 && { hessian: { format: 'triangular', dimension: q.length, ...triangle } as const }),
  } as const;
  const dataOf = (program: Program): ModelData => {
    const [colLower, colUpper] = [-Infinity, Infinity].map((open) => new Float64Array(q.length).fill(open));
    for (const [row, col] of bounded) {
      colLower[col] = Math.max(colLower[col], program.lower[row]);
      colUpper[col] = Math.min(colUpper[col], program.upper[row]);
    }
    const [rowLower, rowUpper] = [program.lower, program.upper].map((side) =>
      Float64Array.from(kept, (row) => side[row]),
    );
    return { ...fixed, colCost: Float64Array.from(program.q), colLower, colUpper, rowLower, rowUpper };
  };
  /** Those of the rows that became bounds are not recovered. */
  const multipliers = (duals: ArrayLike<number>) => lower.map((_, row) => -duals[places.get(row) ?? -1]);
  return { dataOf, multipliers };
}

const range = (count: number) => ({ kind: 'range', from: 0, to: count - 1 }) as const;

export const backend: Backend = (programs, tolerance = 1e-7) => {
  const { dataOf, multipliers } = separate(programs[0]);
  const steps = programs.map(dataOf);
  const options = {
    output_flag: false,
    primal_feasibility_tolerance: tolerance,
    dual_feasibility_tolerance: tolerance,
  };
  return () => {
    const model = highs.createModel();
    try {
      model.options.set(options);
      model.passModel(steps[0]);
      return steps.map((data, step): Answer => {
        if (step) {
          model.changeColsCost(range(data.numCols), data.colCost);
          model.changeRowsBounds(range(data.numRows), data.rowLower, data.rowUpper);
        }
        model.run();
        const status = STATUSES.get(model.getModelStatus()) ?? 'unknown';
        const { colValue, rowDual } = model.getSolution();
        return { status: status === 'optimal' ? 'solved' : status, x: colValue, y: () => multipliers(rowDual) };
      });
    } finally {
      model.dispose();
    }
  };
};
