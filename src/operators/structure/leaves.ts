/** Joins the leaves of a decomposition into few operators: a variable's own, and those of new rows. */
import { collectCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { blocksOf, familyOf, joinEach } from '../rules/blocks.js';
import { translated } from '../rules/transform.js';
import { boxOf } from '../sets/box.js';
import type { Leaf } from './decompose.js';

type Accepted = (op: Primitive) => boolean;

function join(ops: readonly Primitive[]): Primitive {
  if (ops.length === 1) return ops[0];
  if (!ops.every((op) => op.bounds)) return blocksOf(ops);
  const side = (name: 'lower' | 'upper'): Float64Array => joinEach(ops, (op) => op.bounds?.[name] ?? 0);
  return boxOf(side('lower'), side('upper'));
}

/** Where the leaf's rows start in z, if they are consecutive coordinates of it; otherwise −1. */
function placeOf({ op, source: { rows }, from }: Leaf): number {
  const start = rows.starts[from];
  const first = rows.indices[start];
  for (let i = 0; i < op.size; i++) {
    const k = start + i;
    if (rows.starts[from + i + 1] !== k + 1 || rows.indices[k] !== first + i || rows.values[k] !== 1) return -1;
  }
  return first;
}

/**
 * The resolvent of the coordinates of z from `first` up to `end`, made of leaves that act on them directly: one that
 * covers them all, or piecewise ones that do not overlap. `places` has those leaves, each with its first coordinate.
 */
export function ownOperator(
  leaves: readonly Leaf[],
  first: number,
  end: number,
  accepted: Accepted,
): { op?: Primitive; places: Map<Leaf, number> } {
  const places = new Map<Leaf, number>();
  const ops: Primitive[] = [];
  let reached = first;
  // Gaps of one length, of which there may be very many, share a description.
  const gaps: Primitive[] = [];
  const skipTo = (at: number): unknown =>
    at > reached && ops.push((gaps[at - reached] ??= boxOf(-Infinity, Infinity, at - reached)));
  for (const leaf of leaves) {
    const { op, source, from } = leaf;
    const at = placeOf(leaf);
    if (at < reached || at + op.size > end) continue;
    let moved = false;
    for (let i = from; i < from + op.size; i++) moved ||= source.minus[i] !== 0;
    if ((moved || op.size < end - first) && op.structure?.()?.kind !== 'piecewise') continue;
    skipTo(at);
    ops.push(moved ? translated(op, source.minus.subarray(from, from + op.size)) : op);
    places.set(leaf, at - first);
    reached = at + op.size;
  }
  skipTo(end);
  const op = places.size ? join(ops) : undefined;
  return op && accepted(op) ? { op, places } : { places: new Map() };
}

/** Leaves as one operator of stacked rows. */
export interface Group {
  readonly op: Primitive;
  readonly leaves: readonly Leaf[];
}

export function groupLeaves(leaves: readonly Leaf[], accepted: Accepted): Group[] {
  const families = new Map<unknown, Leaf[]>();
  for (const leaf of leaves) {
    const { op } = leaf;
    const key = leaf.part ? (op.bounds ? 'bounds' : (op.derivatives?.group ?? familyOf(op.structure?.()))) : leaf;
    if (!families.get(key)?.push(leaf)) families.set(key, [leaf]);
  }
  return [...families.values()].flatMap((leaves) => {
    const op = join(leaves.map((leaf) => leaf.op));
    return accepted(op) ? { op, leaves } : leaves.map((leaf) => ({ op: leaf.op, leaves: [leaf] }));
  });
}

/** The columns of a group's rows from `first` up to `end`. */
export function columnsOf({ op, leaves }: Group, first: number, end: number): Csr {
  let [next, row] = [0, 0];
  return collectCsr(op.size, op.size, (_, put) => {
    if (row === leaves[next].op.size) [next, row] = [next + 1, 0];
    const { source, from } = leaves[next];
    const { starts, indices, values } = source.rows;
    for (let k = starts[from + row++], stop = starts[from + row]; k < stop; k++)
      if (indices[k] >= first && indices[k] < end) put(indices[k] - first, values[k]);
  });
}

/** Stacks a vector that the leaves' sources hold. */
export function gatherLeaves({ op, leaves }: Group, name: 'minus' | 'multipliers'): Float64Array {
  const stacked = new Float64Array(op.size);
  let at = 0;
  for (const { op, source, from } of leaves) for (let i = 0; i < op.size; i++) stacked[at++] = source[name][from + i];
  return stacked;
}
