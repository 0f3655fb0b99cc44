/** Quadratic and linear programs. */
import { lower as lowerModel } from '../inclusion/lower.js';
import type { Model, Summand } from '../inclusion/model.js';
import { claim } from '../input/allowance.js';
import {
  checkChoice,
  checkEach,
  checkObject,
  checkVector,
  LOWER_BOUND,
  type Limit,
  type Range,
  UPPER_BOUND,
  type Vector,
} from '../input/check.js';
import type { Fields } from '../input/data.js';
import { refuse } from '../input/error.js';
import type { BoundMap } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';
import { pooledDoubles } from '../ir/pool.js';
import { writeMultiple } from '../ir/vectors.js';
import type { LinearMap } from '../linear/bind.js';
import { boxOf } from '../operators/internal.js';
import type { Result, Writable } from '../solver/result.js';
import type { Reduction } from '../strategies/presolve/reduction.js';
import { reduceRows } from '../strategies/presolve/rows.js';
import type { Frontend, Statement } from './frontend.js';
import { bindHessian } from './qp-hessian.js';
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

/** The box between the `lower` and `upper` of `given`, whose fields are named with `prefix`. */
function bindSides(given: Fields, prefix: string, size: number): Primitive {
  const side = (value: unknown, field: string, range: Range): Float64Array => {
    const each = checkEach(value ?? null, field, size, range, pooledDoubles);
    return typeof each === 'number' ? pooledDoubles(size).fill(each) : each;
  };
  const lower = side(given.lower, `${prefix}lower`, LOWER_BOUND);
  const upper = side(given.upper, `${prefix}upper`, UPPER_BOUND);
  for (let k = 0; k < size; k++) {
    if (lower[k] > upper[k]) refuse(`${prefix}lower[${k}]`, `at most ${prefix}upper[${k}] = ${upper[k]}`, lower[k]);
  }
  return boxOf(lower, upper);
}

/** `sources` lists the variables and the rows that are left, if some rows have become bounds. */
function startOf(start: unknown, n: number, m: number, sources?: Int32Array): unknown {
  if (start === undefined || 'state' in checkObject(start, 'options.start')) return start;
  const { x, y } = checkObject(start, 'options.start', ['x', 'y']);
  const all = y === undefined ? undefined : checkVector(y, 'options.start.y', m);
  const rows = all && sources ? Array.from(sources.subarray(n), (row) => all[row - n]) : all;
  return {
    x: { x: x === undefined ? undefined : checkVector(x, 'options.start.x', n) },
    v: rows?.length ? { rows } : {},
  };
}

export const qpFrontend: Frontend<QPResult> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['P', 'triangle', 'q', 'A', 'lower', 'upper', 'bounds']);
  const rhs = checkVector(given.q, 'q', undefined, undefined, pooledDoubles);
  const n = rhs.length || refuse('q', 'at least one number', given.q);
  requireRoom([{ size: n }]);
  writeMultiple(rhs, 0, -1, rhs);
  const triangle = checkChoice(given.triangle, 'triangle', [undefined, 'upper', 'lower']);
  const A = binder.keptMap(given.A ?? [], 'A', undefined, n);
  const m = A.size;
  claim(6 * m);
  const sides = bindSides(given, '', m);
  const box =
    given.bounds === undefined
      ? undefined
      : bindSides(checkObject(given.bounds, 'bounds', ['lower', 'upper']), 'bounds.', n);
  const P = given.P === undefined ? undefined : binder.keptMap(given.P, 'P', n, n);
  const hessian = P && binder.kept(P, triangle ?? 'whole', () => bindHessian(P, triangle));
  return qpStatement(rhs, box, hessian, A, sides);
};

/** A checked program: `rhs` is −q, and `box` and `sides` hold the bounds of the variables and of the rows. */
export function qpStatement(
  rhs: Float64Array,
  box: Primitive | undefined,
  hessian: Primitive | undefined,
  A: BoundMap | undefined,
  sides: Primitive,
  copies = false,
): Statement<QPResult> {
  const n = rhs.length;
  const m = sides.size;
  const modelOf = (box?: Primitive, map?: BoundMap, sides?: Primitive): Model => {
    const summands: Summand[] = box ? [{ op: box, field: 'bounds' }] : [];
    if (hessian) summands.push({ op: hessian, field: 'P' });
    const rows = map?.size &&
      sides && { name: 'rows', size: map.size, links: [{ variable: 0, map }], summands: [{ op: sides, field: 'A' }] };
    return { variables: [{ name: 'x', size: n, rhs, summands }], couplings: rows ? [rows] : [], withoutPresolve };
  };
  const model = modelOf(box, A, sides);
  // Rows with one entry are how a QP often states bounds, and are taken as bounds under every option.
  let folded: Reduction | undefined;
  function withoutPresolve(): Model {
    folded = reduceRows(lowerModel(model, false), false);
    if (!folded) return model;
    const { primals, duals } = folded.inclusion;
    return modelOf(primals[0].resolvent, duals[0]?.links[0].map, duals[0]?.resolvent);
  }
  const multipliers = (normal: Float64Array, ofRows?: Float64Array): Pick<QPResult, 'y' | 'z'> => {
    if (!folded) {
      const y = ofRows ?? new Float64Array(m);
      return { y, z: box ? normal[copies ? 'subarray' : 'slice'](0, n) : new Float64Array(n) };
    }
    let proof: Float64Array = new Float64Array(n + m);
    proof.set(normal.subarray(0, n));
    proof.set(ofRows ?? [], n);
    proof = folded.explain?.({ proof }).proof ?? proof;
    return { y: proof.slice(n), z: box ? proof.slice(0, n) : new Float64Array(n) };
  };
  return {
    model,
    copies,
    start: (start) => startOf(start, n, m, folded?.sources),
    present(
      { status, exact, x, v, state, iterations, residuals, objective = NaN, certificate, plan, resume },
      _,
      answer,
    ) {
      const { y, z } = multipliers(answer.partner, v.rows);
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
      if (certificate?.normal) result.certificate = multipliers(certificate.normal.x, certificate.v?.rows);
      else if (certificate) result.certificate = { x: certificate.x?.x, point: certificate.point?.x };
      return result;
    },
  };
}
