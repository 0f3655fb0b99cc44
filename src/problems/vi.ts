/**
 * Variational inequalities: the paper's Problem 2. Over one intersection, the sets and the operator share a variable.
 * Over Σ Lᵢ(Eᵢ ∩ Fᵢ ∩ …), each part is a variable that carries its sets, and the operator is a coupling of them all.
 */
import { Product } from '../../build/bindings.js';
import type { Coupling, Slot, Summand, Variable } from '../inclusion/model.js';
import { checkInteger, checkObject, checkVector, type Vector } from '../input/check.js';
import { isRecord } from '../input/data.js';
import { InputError, member } from '../input/error.js';
import type { LinearMap } from '../linear/bind.js';
import type { Operator } from '../operators/define.js';
import type { Blocks, Result } from '../solver/result.js';
import { applyMap } from '../wasm/product.js';
import { type Binder, type Frontend, namedEntries, type Statement } from './frontend.js';
import type { Operators } from './inclusion.js';
import { checkBlocks, writtenStart } from './named-start.js';
import { requireRoom } from './room.js';
import { bindSets, type Sets } from './sets.js';

/** One term of a Minkowski sum: the points `map`·p with p in `set`. */
export interface VIPart {
  /** The number of coordinates of p. The default is the problem's `size`. */
  readonly size?: number;
  /** The default is the whole space. */
  readonly set?: Sets;
  /** The default is the identity. */
  readonly map?: LinearMap;
}

/** Find x in the set with ⟨operator(x), x′ − x⟩ ≥ 0 for every x′ in it. */
export interface VI<Part extends string = string> {
  /** The number of coordinates of x. */
  readonly size: number;
  /** A monotone operator, or the sum of up to three. A function stands for its gradient or subdifferential. */
  readonly operator: Operator | Operators;
  /** The default is the whole space. */
  readonly set?: Sets;
  /** Makes x a sum of one point from each part. With `set`, that sum must lie in it too. */
  readonly parts?: Readonly<Record<Part, VIPart>>;
}

/** Where to start: `x`, or `parts` if the problem has them. An earlier result will do. */
export interface VIStart<Part extends string = string> {
  readonly x?: Vector;
  readonly parts?: { readonly [name in Part]?: Vector };
}

/** The solution of a variational inequality, with `x` as one flat array. */
export interface VIResult<Part extends string = string> extends Omit<Result, 'x' | 'v'> {
  readonly x: Float64Array;
  /** The point of each part, before its map. */
  readonly parts: Blocks<Part>;
}

/** The name of the coupling, in schedules and in a result's `state`. */
const OPERATOR = 'operator';
const SLOTS: readonly Slot[] = ['monotone', 'cocoercive', 'lipschitz'];

function bindOperators(value: unknown, size: number, binder: Binder): Summand[] {
  if (!isRecord(value) || 'kind' in value) return [{ op: binder.operator(value, OPERATOR, size), field: OPERATOR }];
  const given = checkObject(value, OPERATOR, SLOTS);
  return SLOTS.filter((slot) => given[slot] !== undefined).map((slot) => {
    const field = `${OPERATOR}.${slot}`;
    // A set may have taken the block's resolvent, so lowering places the monotone part.
    return { op: binder.operator(given[slot], field, size), field, slot: slot === 'monotone' ? undefined : slot };
  });
}

function answerOf(result: Result, x: Float64Array, parts: Blocks): VIResult {
  const answer: VIResult & { v?: unknown } = { ...result, x, parts };
  delete answer.v;
  return answer;
}

function overIntersection(size: number, summands: Summand[]): Statement<VIResult> {
  return {
    model: { variables: [{ name: 'x', size, summands }], couplings: [] },
    start: (start) => {
      const given = writtenStart(start, ['x']);
      return given && { x: { x: given.x === undefined ? undefined : checkVector(given.x, 'options.start.x', size) } };
    },
    present: (result) => answerOf(result, result.x.x, {}),
  };
}

function overSum(size: number, summands: Summand[], parts: unknown, binder: Binder): Statement<VIResult> {
  const links: Coupling['links'][number][] = [];
  let taken = size;
  const variables = namedEntries(parts, 'parts', true).map(([name, value], variable): Variable => {
    const path = member('parts', name);
    if (name === OPERATOR) throw new InputError(path, `expected a name other than "${OPERATOR}"`);
    const part = checkObject(value, path, ['size', 'set', 'map']);
    const cols = part.size === undefined ? size : checkInteger(part.size, `${path}.size`);
    if (part.map === undefined && cols !== size)
      throw new InputError(`${path}.size`, `expected ${size}, as the part has no map, found ${cols}`);
    taken = requireRoom([{ size: cols }], taken);
    links.push({ variable, map: binder.map(part.map === undefined ? 1 : part.map, `${path}.map`, size, cols) });
    return { name, size: cols, summands: bindSets(part.set, `${path}.set`, cols, binder) };
  });
  return {
    model: { variables, couplings: [{ name: OPERATOR, size, links, summands }] },
    start: (start) => {
      const given = writtenStart(start, ['parts']);
      return given && { x: checkBlocks(given.parts, 'options.start.parts', variables, 'part') };
    },
    present: (result) => {
      // Summed from the parts, and not read from the coupling, x is in the set as exactly as they are in theirs.
      const x = new Float64Array(size);
      for (const { variable, map } of links) {
        const point = result.x[variables[variable].name];
        const image = map.scalar === 1 ? point : applyMap(map, Product.Apply, point);
        for (let j = 0; j < size; j++) x[j] += image[j];
      }
      return answerOf(result, x, result.x);
    },
  };
}

export const viFrontend: Frontend<VIResult> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['size', 'operator', 'set', 'parts']);
  const size = checkInteger(given.size, 'size');
  requireRoom([{ size }]);
  const summands = [...bindSets(given.set, 'set', size, binder), ...bindOperators(given.operator, size, binder)];
  return given.parts === undefined ? overIntersection(size, summands) : overSum(size, summands, given.parts, binder);
};
