/** Takes one operator apart, by its `structure`, into accepted ones of affine functions of z = (u, w). */
import { collectCsr, rowValues, tidyCsr } from '../../ir/csr.js';
import { entryOf } from '../../ir/each.js';
import type { Csr } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import type { LiftedTerm } from '../../ir/structure.js';

/** The values rows·z − minus, and room for their multipliers. */
interface Affine {
  readonly rows: Csr;
  readonly minus: Float64Array;
  readonly multipliers: Float64Array;
}

/** An operator of the values of `source` from `from` on. */
export interface Leaf {
  readonly op: Primitive;
  readonly source: Affine;
  readonly from: number;
  /** It is one of possibly very many parts, and is worth joining to others of its kind. */
  readonly part: boolean;
}

export interface Decomposition {
  readonly leaves: readonly Leaf[];
  /** The linear term, with an entry for each coordinate of z. */
  readonly cost: Float64Array;
  /** Returns z, given u and a subgradient there, and sets the leaves' multipliers. */
  lift(u: Float64Array, subgradient: Float64Array): Float64Array;
}

/** The rows of a term of `leaf` in terms of z, which has the leaf's own extra variables from `first` up to `width`. */
function substitute({ op, source, from }: Leaf, term: LiftedTerm<Primitive>, first: number, width: number): Affine {
  const { starts, indices, values } = term.rows;
  const inner = source.rows;
  const minus = term.minus.slice();
  const rows = collectCsr(minus.length, indices.length, (i, put) => {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = indices[k];
      if (j >= op.size) put(first + j - op.size, values[k]);
      else {
        minus[i] += values[k] * source.minus[from + j];
        for (let l = inner.starts[from + j]; l < inner.starts[from + j + 1]; l++)
          put(inner.indices[l], values[k] * inner.values[l]);
      }
    }
  });
  return { rows: tidyCsr(rows, width), minus, multipliers: new Float64Array(minus.length) };
}

/** Linear terms go into the cost and lose their constants, unless the value is to be `exact`. */
export function decompose(
  whole: Primitive,
  accepted: (op: Primitive) => boolean,
  exact = false,
): Decomposition | undefined {
  const { size } = whole;
  const leaves: Leaf[] = [];
  const cost = new Array<number>(size).fill(0);
  const lifts: ((z: Float64Array) => void)[] = [];
  const visit = (leaf: Leaf): boolean => {
    const { op, source, from, part } = leaf;
    const { starts, indices, values } = source.rows;
    if (!op.size || (!exact && op.affine && !op.affine.matrix)) {
      op.affine?.offset?.forEach((slope, i) => {
        for (let k = starts[from + i]; k < starts[from + i + 1]; k++) cost[indices[k]] += slope * values[k];
      });
      return true;
    }
    if (accepted(op)) return leaves.push(leaf) > 0;
    const structure = op.structure?.();
    if (structure?.kind === 'parts') {
      let end = from;
      return structure.parts.every((op) => visit({ op, source, from: (end += op.size) - op.size, part: true }));
    }
    if (structure?.kind !== 'lifted') return false;
    const { extra, terms, lift } = structure;
    const first = cost.length;
    for (let j = 0; j < extra; j++) cost.push(entryOf(structure.cost ?? 0, j));
    const sources = terms.map((term) => substitute(leaf, term, first, cost.length));
    if (lift)
      lifts.push((z) => {
        const end = from + op.size;
        const u = rowValues({ indices, values, starts: starts.subarray(from) }, z, source.minus.subarray(from, end));
        const { w, multipliers } = lift(u, source.multipliers.subarray(from, end));
        z.set(w, first);
        sources.forEach((term, k) => term.multipliers.set(multipliers[k]));
      });
    return terms.every(({ op }, k) => visit({ op, source: sources[k], from: 0, part }));
  };
  const rows = collectCsr(size, size, (i, put) => put(i, 1));
  const source = { rows, minus: new Float64Array(size), multipliers: new Float64Array(size) };
  if (!visit({ op: whole, source, from: 0, part: false })) return undefined;
  return {
    leaves,
    cost: Float64Array.from(cost),
    lift(u, subgradient) {
      const z = new Float64Array(cost.length);
      z.set(u);
      source.multipliers.set(subgradient);
      for (const lift of lifts) lift(z);
      return z;
    },
  };
}
