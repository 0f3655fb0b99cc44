/** A piecewise affine inclusion in Wasm memory, in the form of assembly/finish/record.ts. */
import { CoordinateLayout, LineLayout, PathSideLayout, PivotingLayout } from '../../../build/bindings.js';
import type { GraphPoint } from '../../engine/engine.js';
import { FREE, lengthOf, strideOf, writeGraphs } from '../../engine/graphs.js';
import { blocksOf, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { systemOf } from '../../inclusion/system.js';
import { fillGaps, transposeCsr } from '../../ir/csr.js';
import type { BoundMap, Csr } from '../../ir/map.js';
import type { Primitive } from '../../ir/operator.js';
import { entriesOf } from '../../ir/pieces.js';
import { pooledCopy } from '../../ir/pool.js';
import type { Piecewise } from '../../ir/structure.js';
import { writeMultiple } from '../../ir/vectors.js';
import { piece, piecewise } from '../../operators/structure/piecewise.js';
import { rowWeights } from '../../solver/scaling.js';
import type { Arena } from '../../wasm/arena.js';
import type { Core } from '../../wasm/core.js';
import { hasForwardMatrix } from './form.js';
import { FEW_ENTRIES, SMALL_ENTRY, UNEXPLAINED_SHARE, WIDE_RATIO } from './tuning.js';

export const WORK = PivotingLayout.fields;

/** What a dual block without a resolvent has. */
const EQUATION = piecewise([0, 0], piece(0));

/** Sweeps of equilibration where no curvature sets the units. */
const SWEEPS = 3;

interface Graphs {
  readonly op?: Primitive;
  readonly at: number;
  readonly stride: number;
  readonly length: number;
}

/** Puts `count` coordinates, from the record at `first` on, on the first segments of their graphs. */
function pointAtGraphs(core: Core, first: number, count: number, graphs: number, stride: number): void {
  for (let j = 0; j < count; j++)
    core.set(first + j * CoordinateLayout.bytes, CoordinateLayout.fields.segment, graphs + 8 * j * stride);
}

export class Workspace {
  readonly core: Core;
  readonly at: number;
  readonly size: number;
  /** Some coordinate has curvature, so that the problem is no linear program. */
  protected curved = false;
  private readonly graphs: Graphs[] = [];

  /** With `flat`, the problem is only to find a point of the domains. */
  constructor(
    readonly arena: Arena,
    public inclusion: Inclusion,
    protected readonly flat = false,
  ) {
    const core = (this.core = arena.core);
    const { n, m, duals } = inclusion;
    const size = (this.size = n + m);
    const at = (this.at = arena.record(PivotingLayout, {
      split: 8 * n,
      end: 8 * size,
      coordinates: arena.bytes(size * CoordinateLayout.bytes),
      sides: arena.bytes(2 * PathSideLayout.bytes),
    }));
    const stride = 8 * (size + 4 - (size & 3));
    const count = (WORK.packedIndices - WORK.constant) / 4;
    const vectors = arena.bytes(count * stride);
    for (let k = 0; k < count; k++) core.set(at, WORK.constant + 4 * k, vectors + k * stride);
    // A column has its diagonal, and entries of each map that overlaps there.
    const forwards = flat ? [] : forwardsOf(inclusion);
    const longest = size + 1 + n * forwards.length;
    core.set(at, WORK.packedIndices, arena.ints(longest));
    core.set(at, WORK.packedValues, arena.doubles(longest));
    for (const { offset, links } of duals) for (const { primal, map } of links) this.attach(map, offset, primal.offset);
    for (const { forward, offset } of forwards) {
      const { affine } = forward.op;
      if (affine?.matrix) this.attach(affine.matrix, offset, offset, affine.symmetric);
    }
    this.load(inclusion);
  }

  get(field: number): number {
    return this.core.get(this.at, field);
  }

  set(field: number, value: number): void {
    this.core.set(this.at, field, value);
  }

  vector(field: number): Float64Array {
    return this.core.doubles(this.get(field), this.size);
  }

  /** A copy of the answer or the ray. */
  result(): Required<GraphPoint> {
    return { point: pooledCopy(this.vector(WORK.point)), partner: pooledCopy(this.vector(WORK.partner)) };
  }

  /** Takes the constants and operators of an inclusion with the same matrices. Returns whether the basis stays valid. */
  load(inclusion: Inclusion): boolean {
    const { core, arena, graphs, flat } = this;
    const { n } = (this.inclusion = inclusion);
    let same = true;
    const blocks = blocksOf(inclusion);
    blocks.forEach(({ resolvent: op, size, offset }, index) => {
      const old = graphs[index] as Graphs | undefined;
      if (old && old.op === op) return;
      const f = (op?.structure?.() ?? (offset < n ? FREE : EQUATION)) as Piecewise;
      const stride = strideOf(f);
      const length = size * stride || lengthOf(f);
      const at = old?.length === length ? old.at : arena.doubles(length);
      graphs[index] = { op, at, stride, length };
      same = writeGraphs(core.doubles(at, length), f, stride, flat) && same;
    });
    const constants = this.vector(WORK.constant).fill(0);
    for (const { constant, offset, size, index } of blocks) {
      if (constant && !(flat && offset < n)) writeMultiple(constants, offset, -1, constant);
      if (same) continue;
      const { at, stride } = graphs[index];
      pointAtGraphs(core, this.get(WORK.coordinates) + offset * CoordinateLayout.bytes, size, at, stride);
    }
    for (const { forward, offset } of flat ? [] : forwardsOf(inclusion))
      forward.op.affine?.offset?.forEach((entry, j) => (constants[offset + j] += entry));
    if (!same) this.equilibrate();
    return same;
  }

  /**
   * Entries that span very many orders of magnitude come of units or of rounding noise. A fit to their logarithms undoes
   * units, which sweeps by norms cannot, but it may also make noise pass for data. So it stands only if it accounts for
   * most of the entries that the sweeps alone leave small, and for more than a few.
   */
  private equilibrate(): void {
    this.sweep();
    this.set(WORK.bipartite, +(!this.curved && (this.flat || !hasForwardMatrix(this.inclusion))));
    if (this.curved) return;
    const countSmall = (): number => this.core.exports.countSmallEntries(this.at, SMALL_ENTRY);
    const allowed = UNEXPLAINED_SHARE * countSmall() - FEW_ENTRIES;
    const weights = allowed >= 0 && rowWeights(systemOf(this.inclusion), WIDE_RATIO);
    if (!weights) return;
    this.sweep(weights);
    if (countSmall() > allowed) this.sweep();
  }

  /** The side with more curvature keeps the scales of its diagonal as long as it can, so that they can be pivots. */
  private sweep(rows?: Float64Array): void {
    const { at, core } = this;
    const [split, end] = [this.get(WORK.split), this.get(WORK.end)];
    const primal = core.exports.startScales(at, 0, split);
    const dual = core.exports.startScales(at, split, end);
    this.curved = primal + dual > 0;
    if (rows) {
      this.vector(WORK.noise).set(rows.map(Math.sqrt), this.inclusion.n);
      core.exports.scaleColumns(at, 0, split, 1);
    }
    for (let k = 0; k < (this.curved ? 2 : 2 * SWEEPS); k++) {
      const isDual = dual > primal === !!(k & 1);
      core.exports.scaleColumns(at, isDual ? split : 0, isDual ? end : split, +(!k || this.curved));
    }
  }

  /** Adds a map at (row, col) to the columns of the matrix; off the diagonal, its transpose too. */
  private attach(map: BoundMap, row: number, col: number, symmetric = false): void {
    const { arena, core } = this;
    const stored = map.transposeOf?.writeDense ? map.transposeOf : map;
    const { size, cols } = stored;
    const lines = (ofRows: boolean, values: number, starts = 0, indices = 0): void => {
      const [count, length, at, first] = ofRows ? [map.size, map.cols, row, col] : [map.cols, map.size, col, row];
      if (ofRows && row === col && !symmetric) return;
      const records = arena.bytes(count * LineLayout.bytes);
      const head = this.get(WORK.coordinates) + at * CoordinateLayout.bytes + CoordinateLayout.fields.lines;
      core.exports.attachLines(
        head,
        CoordinateLayout.bytes,
        records,
        8 * first,
        count,
        length,
        values,
        starts,
        indices,
      );
    };
    if (stored.writeDense) {
      const values = arena.doubles(size * cols);
      stored.writeDense(core.doubles(values, size * cols), cols);
      lines(stored === map, values);
      if (symmetric) return;
      const transposed = arena.doubles(size * cols);
      core.exports.transposeDense(transposed, values, size, cols);
      return lines(stored !== map, transposed);
    }
    const compressed = (ofRows: boolean, csr: Csr): void => {
      const { values, starts, indices } = fillGaps(csr);
      lines(ofRows, arena.doubles(values), arena.ints(starts), arena.ints(indices));
    };
    if (row !== col || symmetric) compressed(true, entriesOf(map));
    if (!symmetric) compressed(false, map.columns?.() ?? transposeCsr(entriesOf(map), map.cols));
  }
}
