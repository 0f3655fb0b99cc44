/** Quadratic and linear programs. */
import type { Coupling, Summand } from '../inclusion/model.js';
import { claim } from '../input/allowance.js';
import {
  checkChoice,
  checkEach,
  checkObject,
  checkVector,
  LOWER_BOUND,
  type Limit,
  UPPER_BOUND,
  type Vector,
} from '../input/check.js';
import type { Fields } from '../input/data.js';
import { refuse } from '../input/error.js';
import { toVector } from '../ir/each.js';
import type { LinearMap } from '../linear/bind.js';
import { boxOf } from '../operators/internal.js';
import type { Result, Writable } from '../solver/result.js';
import type { Frontend } from './frontend.js';
import { bindHessian } from './qp-hessian.js';
import { foldRows, type Rows, type Sides, singletonsOf } from './qp-rows.js';
import { requireRoom } from './room.js';

/** Minimise ½xᵀPx + qᵀx subject to lower ≤ Ax ≤ upper and bounds.lower ≤ x ≤ bounds.upper. */
export interface QP {
  /** Symmetric and positive semidefinite. Left out for a linear program. */
  readonly P?: LinearMap;
  /** Declares that `P` holds only this triangle of the symmetric matrix. */
  readonly triangle?: 'upper' | 'lower';
  readonly q: Vector;
  readonly A?: LinearMap;
  /** `-Infinity` or `null` where there is none, which is the default. */
  readonly lower?: Limit;
  /** `Infinity` or `null` where there is none, which is the default. */
  readonly upper?: Limit;
  /** Bounds on the variables, which are free by default. */
  readonly bounds?: { readonly lower?: Limit; readonly upper?: Limit };
}

/** Where to start a QP. An earlier result will do. */
export interface QPStart {
  readonly x?: Vector;
  readonly y?: Vector;
}

/** What `solveQP` returns. */
export interface QPResult extends Omit<Result, 'x' | 'v' | 'certificate'> {
  readonly x: Float64Array;
  /** The multiplier of each row: Px + q + Aᵀy + z = 0, so it is positive at an upper bound and negative at a lower one. */
  readonly y: Float64Array;
  /** The multiplier of each variable's `bounds`, with the same signs. Its negative is the reduced cost. */
  readonly z: Float64Array;
  readonly objective: number;
  /**
   * If infeasible, `y` and `z` have Aᵀy + z = 0 and upperᵀy₊ + lowerᵀy₋ + bounds.upperᵀz₊ + bounds.lowerᵀz₋ < 0. If
   * unbounded, `point` is feasible and stays so along the direction `x`, which has Px = 0 and qᵀx < 0.
   */
  readonly certificate?: {
    readonly y?: Float64Array;
    readonly z?: Float64Array;
    readonly x?: Float64Array;
    readonly point?: Float64Array;
  };
}

function checkSides(given: Fields, prefix: string, size: number): Sides {
  const lower = toVector(checkEach(given.lower ?? null, `${prefix}lower`, size, LOWER_BOUND), size);
  const upper = toVector(checkEach(given.upper ?? null, `${prefix}upper`, size, UPPER_BOUND), size);
  for (let k = 0; k < size; k++) {
    if (lower[k] > upper[k]) refuse(`${prefix}lower[${k}]`, `at most ${prefix}upper[${k}] = ${upper[k]}`, lower[k]);
  }
  return { lower, upper };
}

function startOf(start: unknown, n: number, rows: Rows): unknown {
  if (start === undefined || 'state' in checkObject(start, 'options.start')) return start;
  const { x, y } = checkObject(start, 'options.start', ['x', 'y']);
  const multipliers = y === undefined ? undefined : checkVector(y, 'options.start.y', rows.count);
  return {
    x: { x: x === undefined ? undefined : checkVector(x, 'options.start.x', n) },
    v: multipliers && rows.kept.length ? { rows: Array.from(rows.kept, (row) => multipliers[row]) } : {},
  };
}

export const qpFrontend: Frontend<QPResult> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['P', 'triangle', 'q', 'A', 'lower', 'upper', 'bounds']);
  const rhs = checkVector(given.q, 'q');
  const n = rhs.length || refuse('q', 'at least one number', given.q);
  requireRoom([{ size: n }]);
  for (let j = 0; j < n; j++) rhs[j] = -rhs[j];
  const triangle = checkChoice(given.triangle, 'triangle', [undefined, 'upper', 'lower']);
  const A = binder.map(given.A ?? [], 'A', undefined, n);
  claim(6 * A.size);
  const { lower, upper } = checkSides(given, '', A.size);
  const bounds =
    given.bounds === undefined
      ? undefined
      : checkSides(checkObject(given.bounds, 'bounds', ['lower', 'upper']), 'bounds.', n);
  const rows = foldRows(
    binder.once(A, 'singletons', () => singletonsOf(A)),
    lower,
    upper,
    bounds,
  );
  const summands: Summand[] = rows.box ? [{ op: boxOf(rows.box.lower, rows.box.upper), field: 'A' }] : [];
  if (given.P !== undefined) {
    const P = binder.map(given.P, 'P', n, n);
    const op = binder.once(P, `hessian ${triangle}`, () => bindHessian(P, triangle));
    if (op) summands.push({ op, field: 'P' });
  }
  const couplings: Coupling[] = [];
  if (rows.kept.length) {
    const op = boxOf(rows.lower, rows.upper);
    couplings.push({
      name: 'rows',
      size: op.size,
      links: [{ variable: 0, map: rows.map }],
      summands: [{ op, field: 'A' }],
    });
  }
  return {
    model: { variables: [{ name: 'x', size: n, rhs, summands }], couplings },
    start: (start) => startOf(start, n, rows),
    present(
      { status, exact, x, v, state, iterations, residuals, objective = NaN, certificate, plan, resume },
      _,
      answer,
    ) {
      const { y, z } = rows.multipliers(v.rows, answer.partner);
      const result: Writable<QPResult> = {
        status,
        exact,
        x: x.x,
        y,
        z,
        state,
        iterations,
        residuals,
        objective,
        plan,
        resume,
      };
      if (certificate?.normal) result.certificate = rows.multipliers(certificate.v?.rows, certificate.normal.x);
      else if (certificate) result.certificate = { x: certificate.x?.x, point: certificate.point?.x };
      return result;
    },
  };
};
