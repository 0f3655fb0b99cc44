/** Rewrites an inclusion in terms of simpler operators, by their `structure`. */
import { Product } from '../../build/bindings.js';
import { collectCsr, multiplyCsr, rowValues, stackCsr } from '../ir/csr.js';
import type { BoundMap, Csr } from '../ir/map.js';
import type { Primitive } from '../ir/operator.js';
import { composeMaps, csrMap, restrictRows, scalarMap, scaleMap, transposeMap } from '../linear/build.js';
import { decompose } from '../operators/structure/decompose.js';
import { columnsOf, gatherLeaves, groupLeaves, ownOperator } from '../operators/structure/leaves.js';
import { applyMap } from '../wasm/product.js';
import { type Block, blocksOf, type Inclusion, type Link } from './inclusion.js';

/** Flat over an inclusion's blocks: the values (x, Lx − r), and the operators' values (g, v) there. */
export interface Pairs {
  readonly primal: Float64Array;
  readonly dual: Float64Array;
}

export interface Expansion {
  /**
   * An equivalent inclusion whose resolvents are all accepted. Its first primal coordinates are the original ones, in
   * order, and it has the same forward operators. Its objective may differ by a constant.
   */
  readonly inclusion: Inclusion;
  /** Takes its flat `dual` values to those of the original, up to a constant `shift`. Absent where nothing changed. */
  readonly duals?: { readonly map: BoundMap; readonly shift?: Float64Array };
  /** The pairs that stand for the original's. Those of a function with no `lift` are zeros. */
  expand(pairs: Pairs): Pairs;
}

/** rows·map. Consecutive rows of a map, all times one number, stay stored as the map is. */
function leftMultiply(rows: Csr, map: BoundMap): BoundMap {
  const { starts, indices, values } = rows;
  const size = starts.length - 1;
  const [first] = indices;
  const consecutive =
    indices.length === size && indices.every((j, i) => j === first + i && starts[i] === i && values[i] === values[0]);
  if (consecutive && size === map.size) return scaleMap(values[0], map);
  if (!map.entries || map.scalar !== undefined) return composeMaps(csrMap(rows, size, map.size), map);
  if (consecutive) return scaleMap(values[0], restrictRows(map, first, first + size));
  return csrMap(multiplyCsr(rows, map.entries(), map.cols), size, map.cols);
}

/** Undefined when some resolvent is not `accepted`, and cannot be taken apart into ones that are. */
export function expand(inclusion: Inclusion, accepted: (op: Primitive) => boolean): Expansion | undefined {
  const originals = blocksOf(inclusion);
  // Null for a block that stays as it is.
  const decompositions = originals.map(({ resolvent: op }) => (!op || accepted(op) ? null : decompose(op, accepted)));
  if (decompositions.includes(undefined)) return undefined;
  if (!decompositions.some(Boolean)) return { inclusion, expand: (pairs) => pairs };

  const primals = inclusion.primals.map((block): Block => ({ ...block }));
  const duals: Block[] = [];
  const shift = new Float64Array(inclusion.n + inclusion.m);
  /** For each new block, what its dual values add to those of the original block at `offset`. */
  const shares = new Map<Block, { offset: number; rows?: Csr }>();
  const writers = originals.map((block, index): ((given: Pairs, pairs: Pairs) => void) => {
    const { size, offset } = block;
    const decomposition = decompositions[index];
    const own = index < inclusion.primals.length ? primals[index] : undefined;
    const links: Link[] = own
      ? [{ primal: own, map: scalarMap(1, size) }]
      : block.links.map(({ primal, map }) => ({ primal: primals[primal.index], map }));
    const slice = (flat: Float64Array): Float64Array => flat.subarray(offset, offset + size);
    if (own) shares.set(own, { offset });
    if (!decomposition) {
      const kept = own ?? { ...block, links };
      if (!own) duals.push(kept);
      shares.set(kept, { offset });
      return (given, { primal, dual }) => {
        primal.set(slice(given.primal), kept.offset);
        dual.set(slice(given.dual), kept.offset);
      };
    }

    const { cost } = decomposition;
    const width = cost.length;
    const slope = cost.subarray(0, size);
    shift.set(slope, offset);
    if (slope.some((entry) => entry))
      for (const { primal, map } of links)
        primal.constant = applyMap(map, Product.Adjoint, slope).map((entry, j) => (primal.constant?.[j] ?? 0) - entry);

    const fresh = { ...block, forwards: [], links: [], averaged: false };
    const constant = cost.subarray(size).map((entry) => 0 - entry);
    const extra: Block = { ...fresh, part: 'y', size: width - size, constant, internal: false };
    if (extra.size) primals.push(extra);
    let { leaves } = decomposition;
    const variables = [own, extra].flatMap((variable, k) => {
      if (!variable?.size) return [];
      const first = k * size;
      const { op, places } = ownOperator(leaves, first, first + variable.size, accepted);
      variable.resolvent = op;
      leaves = leaves.filter((leaf) => !places.has(leaf));
      return { variable, first, places };
    });
    const groups = groupLeaves(leaves, accepted).map((group) => {
      const { op } = group;
      const [onU, onW] = [columnsOf(group, 0, size), columnsOf(group, size, width)];
      const all = onU.indices.length ? links.map(({ primal, map }) => ({ primal, map: leftMultiply(onU, map) })) : [];
      if (onW.indices.length) all.push({ primal: extra, map: leftMultiply(onW, scalarMap(1, extra.size)) });
      const minus = gatherLeaves(group, 'minus');
      // U(Lx − r) − minus has the constant Ur + minus.
      const negated = minus.map((entry) => -entry);
      const constant = block.constant && !own ? rowValues(onU, block.constant, negated) : minus;
      const rows: Block = { ...fresh, part: 'v', size: op.size, resolvent: op, links: all, constant };
      duals.push(rows);
      shares.set(rows, { offset, rows: onU });
      return { group, rows, minus };
    });
    return (given, { primal, dual }) => {
      const z = decomposition.lift(slice(given.primal), slice(given.dual));
      for (const { variable, first, places } of variables) {
        primal.set(z.subarray(first, first + variable.size), variable.offset);
        for (const [{ op, source, from }, at] of places)
          dual.set(source.multipliers.subarray(from, from + op.size), variable.offset + at);
      }
      for (const { group, rows, minus } of groups) {
        primal.set(rowValues(columnsOf(group, 0, width), z, minus), rows.offset);
        dual.set(gatherLeaves(group, 'multipliers'), rows.offset);
      }
    };
  });

  const blocks = primals.concat(duals);
  let total = 0;
  blocks.forEach((block, index) => {
    block.index = index;
    block.offset = total;
    total += block.size;
  });
  const n = duals[0]?.offset ?? total;
  const columns = blocks.map((block): Csr => {
    const share = shares.get(block);
    if (!share?.rows) return collectCsr(block.size, block.size, (i, put) => share && put(share.offset + i, 1));
    return { ...share.rows, indices: share.rows.indices.map((j) => share.offset + j) };
  });
  return {
    inclusion: { ...inclusion, primals, duals, n, m: total - n, units: [] },
    duals: { map: transposeMap(csrMap(stackCsr(columns, total), total, shift.length)), shift },
    expand(given) {
      const pairs = { primal: new Float64Array(total), dual: new Float64Array(total) };
      for (const write of writers) write(given, pairs);
      return pairs;
    },
  };
}
