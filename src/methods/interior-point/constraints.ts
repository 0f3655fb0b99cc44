/** Lists the constraints and the objective of an inclusion whose operators are piecewise quadratic or cones. */
import { blocksOf, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { collectCsr } from '../../ir/csr.js';
import { entryOf } from '../../ir/each.js';
import type { Csr } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import type { Cones, Piecewise } from '../../ir/structure.js';

/**
 * The slack sign·(u − Σt − bound). The value u is a coordinate of (x, Lx) or, past those, one of the added variables t.
 * The sum is over `count` of them, from number `first`.
 */
export interface Row {
  readonly slot: number;
  readonly sign: number;
  readonly bound: number;
  readonly first: number;
  readonly count: number;
}

export interface Cone {
  readonly kind: Cones['cone'] | 'orthant';
  readonly rows: readonly Row[];
  /** A power cone's exponent, 1 for a rotated cone, or the side of a matrix. */
  readonly parameter: number;
}

export interface Constraints {
  /** A row for each value u, over x and then t. */
  readonly values: Csr;
  readonly equations: Row[];
  readonly inequalities: Row[];
  readonly cones: Cone[];
  /** For x and then t: the linear cost, and the curvature that is not in the forward operators. */
  readonly costs: number[];
  readonly curvatures: number[];
  /** The constant part of the dual value of each coordinate of the inclusion. */
  readonly levels: Float64Array;
}

export const rowOf = (slot: number, sign: number, bound: number, first = 0, count = 0): Row => ({
  slot,
  sign,
  bound,
  first,
  count,
});

/** The rows of (x, Lx), and after them those of `added` further variables. */
function valuesOf({ n, m, duals }: Inclusion, added: number): Csr {
  const expected = duals.reduce((sum, { links }) => links.reduce((all, { map }) => all + map.cost, sum), n + added);
  let next = 0;
  let links: [Csr, number][] = [];
  return collectCsr(n + m + added, expected, (i, put) => {
    if (i < n || i >= n + m) return put(i < n ? i : i - m, 1);
    while (duals[next]?.offset <= i)
      links = duals[next++].links.map(({ map, primal }) => [entriesOf(map), primal.offset]);
    const row = i - duals[next - 1].offset;
    for (const [{ starts, indices, values }, offset] of links)
      for (let k = starts[row]; k < starts[row + 1]; k++) if (values[k]) put(offset + indices[k], values[k]);
  });
}

export function areEqualRows({ starts, indices, values }: Csr, a: number, b: number): boolean {
  const gap = starts[b] - starts[a];
  if (starts[b + 1] - starts[a + 1] !== gap) return false;
  for (let k = starts[a]; k < starts[a + 1]; k++)
    if (indices[k] !== indices[k + gap] || values[k] !== values[k + gap]) return false;
  return true;
}

export function listConstraints(inclusion: Inclusion): Constraints {
  const { n, m } = inclusion;
  const equations: Row[] = [];
  const inequalities: Row[] = [];
  const cones: Cone[] = [];
  const costs = new Array<number>(n).fill(0);
  const curvatures = costs.slice();
  const levels = new Float64Array(n + m);

  const bound = (slot: number, lower: number, upper: number): void => {
    if (lower === upper) return void equations.push(rowOf(slot, 1, lower));
    if (lower > -Infinity) inequalities.push(rowOf(slot, 1, lower));
    if (upper < Infinity) inequalities.push(rowOf(slot, -1, upper));
  };

  /** Coordinate j of a function of u − minus. With several pieces, u is a breakpoint plus one variable t for each. */
  const addPieces = ({ breaks, pieces }: Piecewise, j: number, slot: number, minus: number): void => {
    const lower = entryOf(breaks[0], j);
    const upper = entryOf(breaks[pieces.length], j);
    const first = costs.length;
    let anchor = lower > -Infinity ? lower : NaN;
    for (let k = 0; k < pieces.length; k++) {
      const from = entryOf(breaks[k], j);
      const to = entryOf(breaks[k + 1], j);
      if (from === to) continue;
      const curvature = entryOf(pieces[k].curvature, j);
      const level = entryOf(pieces[k].level, j) - curvature * entryOf(pieces[k].centre, j);
      if (from === lower && to === upper && (slot < n || !(level || curvature))) {
        if (slot >= n) break;
        costs[slot] += levels[slot] = level;
        curvatures[slot] = curvature;
        break;
      }
      const origin = from > -Infinity ? from : to < Infinity ? to : 0;
      if (costs.length === first) anchor = origin;
      bound(m + costs.length, from - origin, to - origin);
      costs.push(level + curvature * origin);
      curvatures.push(curvature);
    }
    if (costs.length > first) equations.push(rowOf(slot, 1, anchor + minus, first, costs.length - first));
    else bound(slot, lower + minus, upper + minus);
  };

  for (const { offset, size, resolvent, constant } of blocksOf(inclusion)) {
    const structure = resolvent?.structure?.();
    const minus = offset < n ? undefined : constant;
    for (let j = 0; j < size; j++) {
      if (offset < n && constant) costs[offset + j] -= constant[j];
      if (structure?.kind === 'piecewise') addPieces(structure, j, offset + j, minus?.[j] ?? 0);
      else if (!structure && offset >= n) equations.push(rowOf(offset + j, 1, minus?.[j] ?? 0));
    }
    if (structure?.kind !== 'cones') continue;
    const { cone: kind, dimension, exponent = +(kind === 'rotated') } = structure;
    for (let j = 0; j < size; j += dimension) {
      const rows = [];
      for (let k = 0; k < dimension; k++) {
        // The kernel takes the exponential cone's (x, y, z) as (y, z, x).
        const at = j + (kind === 'exponential' ? (k + 1) % 3 : k);
        rows.push(rowOf(offset + at, 1, minus?.[at] ?? 0));
      }
      if (dimension === 1) inequalities.push(rows[0]);
      else
        cones.push({ kind, rows, parameter: kind === 'psd' ? Math.sqrt(dimension) : entryOf(exponent, j / dimension) });
    }
  }
  for (const { forward, offset } of forwardsOf(inclusion))
    forward.op.affine?.offset?.forEach((entry, j) => (costs[offset + j] += entry));
  return { values: valuesOf(inclusion, costs.length - n), equations, inequalities, cones, costs, curvatures, levels };
}
