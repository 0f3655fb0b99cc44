/**
 * The inclusion without the rows that elimination finds, and their multipliers afterwards. A fixed variable leaves the
 * rows but keeps its place, so that no other operator changes.
 */
import type { GraphPoint } from '../../engine/engine.js';
import type { Finding } from '../../engine/method.js';
import type { Block, Inclusion, Link } from '../../inclusion/inclusion.js';
import { allocateCsr, truncateCsr } from '../../ir/csr.js';
import type { Csr } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import { pooledBytes, pooledDoubles, pooledInts } from '../../ir/pool.js';
import type { Sides } from '../../ir/sides.js';
import { csrMap } from '../../linear/build.js';
import { boxOf } from '../../operators/internal.js';
import { compare } from '../../solver/compare.js';
import { gather } from '../working-sets/restrict.js';
import { Elimination, IMPLIED, MERGED, STRIPPED, WHOLE } from './eliminate.js';
import { rebuild, type Reduction } from './reduction.js';
import { isReadable, rowsOf, sidesOf } from './table.js';

/** Undefined when nothing is found. Without `thorough` only singleton rows go, and an `earlier` one's maps may stay. */
export function reduceRows(inclusion: Inclusion, thorough: boolean, earlier?: Reduction): Reduction | undefined {
  const { n, m, primals, duals } = inclusion;
  const blocks = duals.filter((block) => block.resolvent?.bounds && isReadable(block));
  if (!blocks.length) return undefined;
  const states = pooledBytes(n + m);
  for (const { resolvent, offset, size } of primals.concat(blocks)) {
    if (!resolvent || resolvent.bounds) states.fill(WHOLE, offset, offset + size);
  }
  const csr = rowsOf(inclusion, blocks);
  const sides = sidesOf(inclusion);
  const found = new Elimination(n, csr, sides, states);
  found.foldSingletons();
  if (thorough) found.simplify();
  return found.changed ? new FewerRows(inclusion, csr, sides, states, found, earlier) : undefined;
}

class FewerRows implements Reduction {
  readonly inclusion: Inclusion;
  readonly sources: Int32Array;
  /** The links of each dual block without its dropped rows, by its index. */
  private readonly links: (readonly Link[])[] = [];
  /** What each row's argument is beyond that of the row that stands for it. Left out if all are 0. */
  private offsets?: Float64Array;

  constructor(
    private readonly original: Inclusion,
    private readonly csr: Csr,
    private readonly sides: Sides,
    private readonly states: Uint8Array,
    private readonly found: Elimination,
    earlier?: Reduction,
  ) {
    let same =
      earlier instanceof FewerRows && !earlier.found.rounds && compare(earlier.original, original)?.matrices === false
        ? earlier
        : undefined;
    for (let k = 0; same && k < states.length; k++) if (states[k] !== same.states[k]) same = undefined;
    const touched = pooledBytes(states.length);
    for (const { target } of found.log) touched[target] = 1;
    const sources = pooledInts(states.length);
    let count = 0;
    this.inclusion = rebuild(found.rounds ? { ...original, rounded: true } : original, (block) => {
      const { offset, size, constant, index } = block;
      const first = count;
      let end = first;
      let altered = false;
      let bounded = false;
      for (let k = offset; k < offset + size; k++) {
        if (states[k] < MERGED) sources[end++] = k;
        altered ||= states[k] > WHOLE;
        bounded ||= !!touched[k];
      }
      count = end;
      if (!altered && !bounded) return undefined;
      const kept = sources.subarray(first, count);
      const lower = pooledDoubles(kept.length);
      const upper = pooledDoubles(kept.length);
      for (let k = 0; k < kept.length; k++) {
        lower[k] = sides.lower[kept[k]];
        upper[k] = sides.upper[kept[k]];
      }
      const resolvent = boxOf(lower, upper);
      if (block.part !== 'v') return { resolvent };
      for (let k = 0; (constant || found.rounds) && k < size; k++) {
        (this.offsets ??= pooledDoubles(states.length))[offset + k] =
          (states[offset + k] === STRIPPED ? found.measure(offset + k) : 0) - (constant?.[k] ?? 0);
      }
      const links = !altered ? block.links : same ? same.links[index] : this.restrict(block, kept);
      this.links[index] = links;
      return { size: kept.length, resolvent, constant: undefined, links };
    });
    this.sources = sources.subarray(0, count);
  }

  enter({ point, partner }: GraphPoint): GraphPoint {
    const { sources, offsets } = this;
    const { n } = this.original;
    const entered = point.slice();
    for (const { row, target, factor, side } of this.found.log) {
      if (target >= n && point[row] * factor * side > 0) entered[target] += factor * point[row];
    }
    if (!partner) return { point: gather(entered, sources) };
    const others = partner.map((entry, k) => entry - (offsets?.[k] ?? 0));
    for (let row = n; row < point.length; row++) this.addRow(others, row, point[row]);
    return { point: gather(entered, sources), partner: gather(others, sources) };
  }

  leave(at: Required<GraphPoint>): Required<GraphPoint> {
    const { csr, states, offsets, sources } = this;
    const { starts, indices, values } = csr;
    const { n } = this.original;
    const both = new Float64Array(2 * states.length);
    const point = both.subarray(0, states.length);
    const partner = both.subarray(states.length);
    const { point: keptPoint, partner: keptPartner } = at;
    for (let k = 0; k < sources.length; k++) {
      point[sources[k]] = keptPoint[k];
      partner[sources[k]] = keptPartner[k];
    }
    for (let row = n; row < states.length; row++) {
      if (states[row] >= MERGED) {
        for (let k = starts[row - n]; k < starts[row - n + 1]; k++) partner[row] += values[k] * point[indices[k]];
      }
      partner[row] += offsets ? offsets[row] : 0;
    }
    this.restore(partner, point);
    return { point, partner };
  }

  explain(finding: Finding): Finding {
    if (finding.point) return finding;
    const proof = new Float64Array(this.states.length);
    this.sources.forEach((source, k) => (proof[source] = finding.proof[k]));
    this.restore(proof, proof);
    return { proof };
  }

  /**
   * Given flat normals `g` to the variables' bounds and multipliers `y` of the kept rows, hands the weight on each
   * bound back to the row that it came from, last first. g + Lᵀy stays as it is.
   */
  private restore(g: Float64Array, y: Float64Array): void {
    const { log } = this.found;
    const { n } = this.original;
    let at = log.length - 1;
    for (; at >= 0 && log[at].target >= n; at--) {
      const { row, target, factor, side } = log[at];
      if (y[target] * side <= 0) continue;
      y[row] = y[target] / factor;
      y[target] = 0;
    }
    for (let row = n; this.found.rounds && row < y.length; row++) this.addRow(g, row, -y[row]);
    while (at >= 0) {
      // A row that fixed several variables takes the least multiplier that frees them all.
      const { row } = log[at];
      let freed = -1;
      for (; at >= 0 && log[at].row === row; at--) {
        const { target, factor, side } = log[at];
        if (!(g[target] * side > 0 && Math.abs(g[target] / factor) > Math.abs(y[row]))) continue;
        y[row] = g[target] / factor;
        freed = target;
      }
      this.addRow(g, row, -y[row]);
      if (freed >= 0) g[freed] = 0;
    }
  }

  /** Adds to `g` a multiple of the row's entries that no kept row stands for. */
  private addRow(g: Float64Array, row: number, multiple: number): void {
    const state = this.states[row];
    if (!multiple || state <= WHOLE) return;
    const { starts, indices, values } = this.csr;
    const i = row - this.original.n;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (state === IMPLIED || this.isFixed(indices[k])) g[indices[k]] += multiple * values[k];
    }
  }

  private isFixed(j: number): boolean {
    return this.sides.lower[j] === this.sides.upper[j];
  }

  private restrict({ links, offset }: Block, kept: Int32Array): Link[] {
    return links.map(({ primal, map }) => {
      const { starts, indices, values } = entriesOf(map);
      const rest = allocateCsr(kept.length, values.length);
      let count = 0;
      for (let at = 0; at < kept.length; rest.starts[++at] = count) {
        const whole = this.states[kept[at]] === WHOLE;
        for (let k = starts[kept[at] - offset], end = starts[kept[at] - offset + 1]; k < end; k++) {
          if (!whole && this.isFixed(primal.offset + indices[k])) continue;
          rest.indices[count] = indices[k];
          rest.values[count++] = values[k];
        }
      }
      return { primal, map: csrMap(truncateCsr(rest, count), kept.length, map.cols) };
    });
  }
}
