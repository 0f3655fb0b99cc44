/** One function or set, used on its own. */
import { Product } from '../../build/bindings.js';
import type { Model } from '../inclusion/model.js';
import { checkEach, checkVector, isArray, type PerCoordinate, POSITIVE, type Vector } from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import type { Bound } from '../ir/operator.js';
import { scalarMap } from '../linear/build.js';
import { bindOperator, type Operator } from '../operators/define.js';
import { squaredL2 } from '../operators/index.js';
import { directOf, translated, zeroPoint } from '../operators/internal.js';
import type { Result } from '../solver/result.js';
import { applyResolvent, applyValue } from '../wasm/apply.js';
import { applyMap } from '../wasm/product.js';
import { solveNow } from './blocking.js';

/** What has no kernel of its own takes a solve: to the first of these tolerances that it reaches. */
const TOLERANCES = [1e-10, 1e-6];
const ITERATIONS = 20_000;

function solveModel(model: Model): Result {
  let result: Result | undefined;
  for (const tolerance of TOLERANCES) {
    const options = { tolerance, maxIterations: ITERATIONS, start: result };
    result = solveNow(
      (): { model: Model; present: (answer: Result) => Result } => ({ model, present: (answer) => answer }),
      undefined,
      options,
    );
    if (result.status === 'solved' || result.status === 'infeasible' || result.status === 'unbounded') return result;
  }
  throw new Error(`fn needs a solve of its own, which ended '${result?.status}'`);
}

function bindAt(fn: Operator, x: Vector): [Bound, Float64Array] {
  const u = checkVector(x, 'x');
  return [bindOperator(fn, 'fn', u.length || refuse('x', 'at least one number', x)), u];
}

function resolvent(op: Bound, u: Float64Array, step: number | Float64Array): Float64Array {
  const kernel = directOf(op)?.();
  if (kernel?.steps === 'each' || (kernel?.steps && typeof step === 'number')) return applyResolvent(kernel, u, step);
  const weight = typeof step === 'number' ? 1 / step : step.map((entry) => 1 / entry);
  const distance = bindOperator(squaredL2({ weight }), 'step', u.length);
  const summands = [
    { op, field: 'fn' },
    { op: distance.form ? distance : translated(distance, u), field: 'x' },
  ];
  const { status, x } = solveModel({ variables: [{ name: 'x', size: u.length, summands }], couplings: [] });
  if (status !== 'solved')
    throw new InputError('fn', 'expected a function that is finite somewhere, found one that is not');
  return x.x;
}

/**
 * The point that minimises fn(u) + |u − x|²/(2·step): for a set, the projection of `x`; for an operator, its
 * resolvent. The result goes to `out` if that is given, which may be `x` itself.
 *
 * @example
 * ```ts
 * prox(l1(), [3, -0.5], 1); // [2, 0]
 * ```
 */
export function prox(fn: Operator, x: Vector, step: PerCoordinate = 1, out?: Float64Array): Float64Array {
  const [op, u] = bindAt(fn, x);
  if (out !== undefined && !(isArray(out) && out.length === u.length && typeof out[0] === 'number'))
    refuse('out', `an array of ${u.length} numbers`, out);
  const result = resolvent(op, u, checkEach(step, 'step', u.length, POSITIVE));
  if (!out) return result;
  result.forEach((entry, j) => (out[j] = entry));
  return out;
}

function valueAt(op: Bound, u: Float64Array): number {
  const kernel = op.form ? op.direct?.() : op;
  if (kernel?.value) return applyValue(kernel, u);
  if (op.form === 'sum') return op.parts.reduce((sum, part) => sum + valueAt(part, u), 0);
  if (op.form === 'composed') {
    return valueAt(
      op.inner,
      applyMap(op.map, Product.Apply, u).map((entry, j) => entry - (op.minus?.[j] ?? 0)),
    );
  }
  if (op.form) {
    // The value is itself a minimum, over the ways to split `u`.
    const { size } = op;
    const variables = [{ name: 'x', size, summands: [{ op: translated(zeroPoint(size), u), field: 'x' }] }];
    const links = [{ variable: 0, map: scalarMap(1, size) }];
    const { status, objective } = solveModel({
      variables,
      couplings: [{ name: 'fn', size, links, summands: [{ op, field: 'fn' }] }],
    });
    if (status !== 'solved') return status === 'infeasible' ? Infinity : -Infinity;
    if (objective !== undefined) return objective;
  }
  throw new InputError('fn', 'expected a function with a value, found an operator without one');
}

/**
 * The value of a function at `x`. That of a set is 0 inside it and `Infinity` outside.
 *
 * @example
 * ```ts
 * evaluate(l1(), [3, -0.5]); // 3.5
 * ```
 */
export function evaluate(fn: Operator, x: Vector): number {
  return valueAt(...bindAt(fn, x));
}
