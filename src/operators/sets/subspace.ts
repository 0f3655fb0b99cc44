/** The solutions of a linear system. */
import { Product } from '../../../build/bindings.js';
import { checkVector, type Vector } from '../../input/check.js';
import { InputError } from '../../input/error.js';
import { once } from '../../ir/csr.js';
import type { BoundMap } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { dot, euclidean } from '../../ir/vectors.js';
import { bindMap, type LinearMap } from '../../linear/bind.js';
import { withMap } from '../../wasm/product.js';
import { create, type Definition, type Operator } from '../define.js';
import { orthogonalForm } from '../structure/polyhedral.js';
import { boxOf, zeroPoint } from './box.js';

/** Beyond this many multiply-adds there is no direct projection, and only a solve projects. */
const MOST_WORK = 2 ** 28;
/** A row is dependent when no more than this share of it is left. */
const DEPENDENT = 1e-11;

interface Equation {
  readonly row: Float64Array;
  level: number;
  /** The size of the numbers that went into `level`. */
  extent: number;
  /** The length of `row`. */
  length: number;
  readonly index: number;
}

function normalise(equation: Equation): void {
  const length = euclidean(equation.row);
  equation.length = length && 1;
  if (length === 0) return;
  equation.row.forEach((entry, j, row) => (row[j] = entry / length));
  equation.level /= length;
  equation.extent /= length;
}

function eliminate(equation: Equation, pivot: Equation): void {
  const { row } = equation;
  const overlap = dot(row, pivot.row);
  for (let j = 0; j < row.length; j++) row[j] -= overlap * pivot.row[j];
  equation.level -= overlap * pivot.level;
  equation.extent += Math.abs(pivot.level);
}

/** An orthonormal system with the same solutions, by Gram–Schmidt, twice over, taking the longest row next. */
function projectionOf(map: BoundMap, target: Float64Array | undefined, field: string): Primitive {
  const open = withMap(map, (multiply) =>
    Array.from({ length: map.size }, (_, index): Equation => {
      const unit = new Float64Array(map.size).fill(1, index, index + 1);
      const level = target?.[index] ?? 0;
      return { row: multiply(Product.Adjoint, unit), level, extent: Math.abs(level), length: 0, index };
    }),
  );
  open.forEach(normalise);
  const basis: Equation[] = [];
  while (open.sort((a, b) => a.length - b.length)[open.length - 1]?.length ?? 0) {
    const pivot = open.pop() as Equation;
    for (const earlier of basis) eliminate(pivot, earlier);
    normalise(pivot);
    basis.push(pivot);
    for (const equation of open) {
      eliminate(equation, pivot);
      const length = euclidean(equation.row);
      equation.length = length > DEPENDENT ? length : 0;
    }
  }
  const broken = open.find(({ level, extent }) => Math.abs(level) > 1e-9 * extent);
  if (broken)
    throw new InputError(
      `${field}[${broken.index}]`,
      'expected a consistent system, found an equation that cannot hold with the others',
    );
  const { cols } = map;
  const rows = new Float64Array(basis.length * cols);
  basis.forEach(({ row }, k) => rows.set(row, k * cols));
  const levels = Float64Array.from(basis, ({ level }) => level);
  return {
    kernel: 'subspaceKernel',
    size: cols,
    args: [rows, levels],
    steps: 'one',
    value: 'indicator',
    structure: () => orthogonalForm(boxOf(levels, levels), rows, cols),
  };
}

export const affineSubspaceDefinition: Definition<{ matrix: LinearMap; target?: Vector }> = {
  kind: 'affineSubspace',
  fields: ['matrix', 'target'],
  bind({ matrix, target }, site) {
    const minus = target === undefined ? undefined : checkVector(target, site.at('target'));
    return (size) => {
      const map = bindMap(matrix, site.at('matrix'), minus?.length, size);
      const rows = map.size;
      const affordable = rows * rows * size <= MOST_WORK;
      const direct = affordable ? once(() => projectionOf(map, minus, site.at('target'))) : undefined;
      return { form: 'composed', size, inner: zeroPoint(rows), map, minus, direct };
    };
  },
};

/**
 * The set matrix·u = target (default 0). Rows may be dependent, as long as they are consistent.
 *
 * @example
 * ```ts
 * prox(affineSubspace({ matrix: [[1, 1], [2, 2]], target: [1, 2] }), [0, 0], 1); // [0.5, 0.5]
 * ```
 */
export function affineSubspace(parameters: { matrix: LinearMap; target?: Vector }): Operator {
  return create(affineSubspaceDefinition, parameters);
}
