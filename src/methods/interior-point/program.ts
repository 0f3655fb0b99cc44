/** The conic program of assembly/methods/interior-point/record.ts: its rows in their three groups, and its matrices. */
import { forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { collectCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import { areEqualRows, type Cone, type Constraints, listConstraints, type Row, rowOf } from './constraints.js';
import { LARGEST_DENSE_CONE } from './tuning.js';

export interface Program {
  readonly n: number;
  /** Where the equations, the kept rows and the eliminated rows end. */
  readonly equations: number;
  readonly kept: number;
  readonly eliminated: number;
  readonly padding: number;
  /** The cones cover the rows after the equations, in order. */
  readonly cones: readonly Cone[];
  readonly matrix: Csr;
  readonly hessian: Csr;
  /** (q, −b) */
  readonly data: Float64Array;
  /** What the fields of the same names in the record hold. */
  readonly scales: Float64Array;
  readonly slots: Int32Array;
  readonly factors: Float64Array;
  readonly levels: Float64Array;
}

export const isSparseCone = ({ kind, rows }: Cone): boolean =>
  rows.length > LARGEST_DENSE_CONE && (kind === 'secondOrder' || kind === 'rotated');

/** The place of an entry of a matrix in its transpose. */
const mirror = (k: number, side: number): number => (k % side) * side + Math.floor(k / side);

/** Whether a cone's entry and its mirror image are the same function of the variables. */
function isSymmetricAt(values: Csr, { rows, parameter }: Cone, k: number): boolean {
  const other = rows[mirror(k, parameter)];
  return rows[k].bound === other.bound && areEqualRows(values, rows[k].slot, other.slot);
}

/**
 * The semidefinite cones that are matrix variables: each entry is a variable that has no curvature and is in no other
 * such cone, and fewer rows refer to these variables than there are of them. Returns each variable's cone, if any.
 */
function findMatrixVariables(constraints: Constraints, hessian: Csr): (Cone | undefined)[] {
  const { values, cones, equations, inequalities, costs } = constraints;
  const { starts, indices } = values;
  const owners = new Array<Cone | undefined>(costs.length);
  const matrices = cones.filter(({ kind }) => kind === 'psd');
  const uses = new Int32Array(costs.length);
  for (const { rows } of matrices)
    for (const { slot } of rows) for (let k = starts[slot]; k < starts[slot + 1]; k++) uses[indices[k]]++;
  const spare = new Map<Cone | undefined, number>();
  for (const cone of matrices) {
    const { rows, parameter } = cone;
    const isVariable = rows.every(({ slot }, k) => {
      const j = indices[starts[slot]];
      if (starts[slot + 1] !== starts[slot] + 1 || hessian.starts[j + 1] > hessian.starts[j]) return false;
      return uses[j] === (k !== mirror(k, parameter) && isSymmetricAt(values, cone, k) ? 2 : 1);
    });
    if (!isVariable) continue;
    for (const { slot } of rows) owners[indices[starts[slot]]] = cone;
    spare.set(cone, (rows.length + parameter) / 2);
  }
  if (!spare.size) return owners;
  for (const rows of [equations, inequalities, ...cones.map((cone) => (cone.kind === 'psd' ? [] : cone.rows))]) {
    for (const { slot } of rows) {
      const touched = new Set(Array.from(indices.subarray(starts[slot], starts[slot + 1]), (j) => owners[j]));
      for (const cone of touched) spare.set(cone, (spare.get(cone) ?? 0) - 1);
    }
  }
  return owners.map((cone) => ((spare.get(cone) ?? 0) >= 0 ? cone : undefined));
}

/** P, over `n` variables. */
function hessianOf(inclusion: Inclusion, curvatures: readonly number[], n: number): Csr {
  const parts = forwardsOf(inclusion).flatMap(({ forward: { op }, offset }) =>
    op.affine?.matrix ? { ...entriesOf(op.affine.matrix), offset, end: offset + op.size } : [],
  );
  const expected = parts.reduce((sum, { values }) => sum + values.length, 0);
  return collectCsr(n, expected, (j, put) => {
    if (curvatures[j]) put(j, curvatures[j]);
    for (const { starts, indices, values, offset, end } of parts)
      if (j >= offset && j < end)
        for (let k = starts[j - offset]; k < starts[j - offset + 1]; k++) put(offset + indices[k], values[k]);
  });
}

export function programOf(inclusion: Inclusion): Program {
  const constraints = listConstraints(inclusion);
  const { values, equations, costs, curvatures, levels } = constraints;
  const { starts, indices } = values;
  const { m } = inclusion;
  const size = inclusion.n + m;
  const padding = constraints.cones.filter(isSparseCone).length;
  const owners = findMatrixVariables(constraints, hessianOf(inclusion, curvatures, costs.length));

  /** A linear matrix inequality must be symmetric, so an entry and its mirror image that differ equal a new variable. */
  const symmetrised = (cone: Cone): Cone => {
    const rows = cone.rows.slice();
    cone.rows.forEach((row, k) => {
      const other = mirror(k, cone.parameter);
      if (other <= k || isSymmetricAt(values, cone, k)) return;
      const first = costs.push(0) - 1;
      for (const { slot, bound } of [row, rows[other]]) equations.push(rowOf(slot, 1, bound, first, 1));
      rows[k] = rows[other] = rowOf(-1, -1, 0, first, 1);
    });
    return { ...cone, rows };
  };
  const seen = new Array<unknown>(costs.length);
  /** Whether the row has at most one entry, in a variable that stays in the system and is new to its `cone`. */
  const isBound = ({ slot }: Row, cone: unknown): boolean => {
    const count = starts[slot + 1] - starts[slot];
    const j = indices[starts[slot]];
    return !count || (count === 1 && !owners[j] && seen[j] !== cone && !!(seen[j] = cone));
  };
  const orthants: Row[][] = [[], []];
  for (const row of constraints.inequalities) orthants[+isBound(row, row)].push(row);
  const groups: Cone[][] = [...orthants.map((rows): Cone[] => [{ kind: 'orthant', rows, parameter: 0 }]), []];
  for (const cone of constraints.cones) {
    if (cone.kind !== 'psd') groups[+cone.rows.every((row) => isBound(row, cone))].push(cone);
    else if (owners[indices[starts[cone.rows[0].slot]]] === cone) groups[2].push(cone);
    else groups[1].push(symmetrised(cone));
  }

  const rows = new Array<Row>(padding).fill(rowOf(-1, 0, 0)).concat(equations);
  const ends = groups.map((group) => {
    for (const cone of group) for (const row of cone.rows) rows.push(row);
    return rows.length;
  });
  const n = costs.length + padding;
  const data = new Float64Array(n + rows.length);
  const slots = new Int32Array(data.length).fill(size);
  const factors = new Float64Array(data.length);
  data.set(costs);
  for (let j = 0; j < inclusion.n; j++) factors[(slots[j] = j)] = curvatures[j];
  const matrix = collectCsr(rows.length, indices.length + rows.length, (i, put) => {
    const { slot, sign, bound, first, count } = rows[i];
    if (slot >= 0) for (let k = starts[slot]; k < starts[slot + 1]; k++) put(indices[k], -sign * values.values[k]);
    for (let k = 0; k < count; k++) put(first + k, sign);
    if (slot >= 0 && slot < size) slots[n + i] = slot;
    factors[n + i] = -sign;
    data[n + i] = sign * bound;
  });
  return {
    n,
    equations: padding + equations.length,
    kept: ends[0],
    eliminated: ends[1],
    padding,
    cones: groups.flat(),
    matrix,
    hessian: hessianOf(inclusion, curvatures, n),
    data,
    scales: new Float64Array(n).fill(1),
    slots,
    factors,
    levels,
  };
}
