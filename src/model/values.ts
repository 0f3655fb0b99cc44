/** The numbers that an expression stands for. */
import { evaluate } from '../api/standalone.js';
import { claim } from '../input/allowance.js';
import { InputError } from '../input/error.js';
import { applyMap, dense, kronecker, type LinearMap, selection, transpose } from '../linear/index.js';
import type { Operator } from '../operators/define.js';
import { lengthOf, stepsOf } from './axes.js';
import { Evaluator, termsOf } from './evaluator.js';
import { blaming, describe, type Node } from './node.js';

/** The map of a `map` node on all the entries of its operand. `matrix` has those of its second operand, if any. */
export function mapOf({ operands, details: { map, side } }: Node, matrix?: Float64Array): LinearMap {
  const given = map ?? dense({ shape: operands[1].axes.map(lengthOf), values: matrix as Float64Array });
  const turned = side === 'right' ? transpose(given) : given;
  const { axes } = operands[0];
  if (!side || axes.length < 2) return turned;
  // Row after row, M·X is (M ⊗ I)·x and X·M is (I ⊗ Mᵀ)·x.
  const size = lengthOf(axes[side === 'left' ? 1 : 0]);
  const identity = selection({ indices: stepsOf(size, 1), size });
  return side === 'left' ? kronecker(turned, identity) : kronecker(identity, turned);
}

/** Entry i of an operand, of which a single entry serves for all. */
export const entryAt = (values: Float64Array, i: number): number => values[values.length > 1 ? i : 0];

export function reciprocals(node: Node, divisors: Float64Array): Float64Array {
  if (divisors.includes(0)) throw new InputError(describe(node), 'expected a divisor other than 0');
  return divisors.map((divisor) => 1 / divisor);
}

function compute(node: Node, inputs: readonly Float64Array[]): Float64Array {
  const { op, size, details } = node;
  const [a, b] = inputs;
  if (op === 'view') return a;
  claim(size);
  if (op === 'map' || op === 'apply') {
    // What a failed solve leaves may not be finite.
    if (!a.every(Number.isFinite)) return new Float64Array(size).fill(NaN);
    return blaming(
      () => describe(node),
      () => (op === 'map' ? applyMap(mapOf(node, b), a) : Float64Array.of(evaluate(details.fn as Operator, a))),
    );
  }
  const out = new Float64Array(size);
  const indices = details.indices as ArrayLike<number>;
  if (op === 'quotient') reciprocals(node, b);
  if (op === 'sum') for (const term of inputs) for (let i = 0; i < size; i++) out[i] += entryAt(term, i);
  else if (op === 'product') for (let i = 0; i < size; i++) out[i] = entryAt(a, i) * entryAt(b, i);
  else if (op === 'quotient') for (let i = 0; i < size; i++) out[i] = entryAt(a, i) / entryAt(b, i);
  else if (op === 'gather') for (let i = 0; i < size; i++) out[i] = a[indices[i]];
  else if (op === 'scatter') for (let k = 0; k < a.length; k++) out[indices[k]] += a[k];
  else inputs.reduce((at, part) => (out.set(part, at), at + part.length), 0);
  return out;
}

/** With `leaves`, the values of expressions. Without, their offsets: all variables and functions of them count as zero. */
export function valuesOf(leaves?: (node: Node) => Float64Array): Evaluator<Float64Array> {
  const matters = (node: Node): boolean => !!leaves || node.hasOffset;
  return new Evaluator({
    operands: (node) => (!matters(node) ? [] : node.op === 'sum' ? termsOf(node, matters) : node.operands),
    extra: (node) =>
      leaves && (node.op === 'variable' || node.op === 'parameter') ? leaves(node) : node.details.values,
    make: (node, _, inputs, own) =>
      (own as Float64Array) ??
      (matters(node) ? compute(node, inputs) : (claim(node.size), new Float64Array(node.size))),
  });
}
