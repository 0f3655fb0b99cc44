/**
 * Finds the rows lower ≤ aᵀx ≤ upper that can go (Andersen and Andersen's reductions). A row that contradicts the
 * others by more than rounding stays, for the solver to find the certificate. All indices are flat.
 */
import { allocateCsr } from '../../ir/csr.js';
import { FAINT_ENTRY } from '../../ir/dominance.js';
import type { Csr } from '../../ir/map.js';
import { pooledBytes, pooledDoubles } from '../../ir/pool.js';
import type { Sides } from '../../ir/sides.js';
import { MOST_PASSES } from './tuning.js';

/** The relative rounding error of a few operations. */
export const ROUNDING = 1e-15;

/** Presolve leaves this variable or row alone. */
export const APART = 0;
/** A variable that can take bounds, or a row that stays with all its entries. */
export const WHOLE = 1;
/** A row that stays without the entries of fixed variables. */
export const STRIPPED = 2;
/** A row whose bounds have passed to a parallel one. */
export const MERGED = 3;
/** A row that the variables' bounds now imply. */
export const IMPLIED = 4;

/** The bits of a single make a whole number, which a `Map` finds far sooner than a fraction. */
const SINGLE = new Float32Array(1);
const SINGLE_BITS = new Int32Array(SINGLE.buffer);

/** The `row`, which is `factor` times `target` but for fixed variables, gave it an upper (1) or lower (−1) bound. */
export interface Tightening {
  readonly row: number;
  readonly target: number;
  readonly factor: number;
  readonly side: number;
}

/**
 * V8 drops the optimised code of a class once its last instance is collected, so an empty one is kept. Fields that hold
 * fractions start as NaN, or their first fraction would give later instances another shape.
 */
let specimen: Elimination | undefined;

export class Elimination {
  readonly log: Tightening[] = [];
  /** Whether any row has changed, and whether one with several entries has. */
  changed = false;
  rounds = false;
  // Of the row last measured: the sum of its fixed terms and of their sizes, then its other entries' number and last.
  private fixed = NaN;
  private terms = NaN;
  private count = 0;
  private last = 0;
  /** Those entries, summed with weights that look random. */
  private mix = NaN;

  private constructor(
    readonly n: number,
    readonly csr: Csr,
    readonly sides: Sides,
    readonly states: Uint8Array,
  ) {}

  /** Works in `sides` and `states`. */
  static of(n: number, csr: Csr, sides: Sides, states: Uint8Array): Elimination {
    specimen ??= new Elimination(
      0,
      allocateCsr(0, 0),
      { lower: pooledDoubles(0), upper: pooledDoubles(0) },
      pooledBytes(0),
    );
    return new Elimination(n, csr, sides, states);
  }

  isFixed(j: number): boolean {
    return this.sides.lower[j] === this.sides.upper[j];
  }

  /** Rows with one entry become bounds. Which rows these are seldom depends on the data. */
  foldSingletons(): void {
    const { n, csr, states } = this;
    const { starts, indices, values } = csr;
    this.fixed = this.terms = 0;
    for (let row = n; row < states.length; row++) {
      const k = starts[row - n];
      if (states[row] && starts[row - n + 1] === k + 1 && values[k]) this.pass(row, indices[k], values[k], IMPLIED);
    }
  }

  /** Drops the rows that bounds imply, takes fixed variables out of the others, and merges those that are parallel. */
  simplify(): void {
    const { n, states, log } = this;
    // The last pass, from 1, in which each variable got a bound.
    const tightened = pooledBytes(n);
    for (let pass = 0, logged = -1; pass < MOST_PASSES && logged < log.length; pass++) {
      logged = log.length;
      for (let row = n, seen = logged; row < states.length; row++) {
        if (!states[row] || states[row] >= MERGED || (pass && !this.meets(row, tightened, pass))) continue;
        this.examine(row);
        while (seen < log.length) tightened[log[seen++].target] = pass + 1;
      }
    }
    const known = new Map<number, number>();
    for (let row = n; row < states.length; row++) if (states[row] === STRIPPED) this.strip(row, known);
  }

  /** The sum of the row's terms in fixed variables. */
  measure(row: number): number {
    const { starts, indices, values } = this.csr;
    const { lower, upper } = this.sides;
    let fixed = 0;
    let terms = 0;
    let count = 0;
    let last = 0;
    let mix = 0;
    for (let k = starts[row - this.n], end = starts[row - this.n + 1]; k < end; k++) {
      const j = indices[k];
      if (lower[j] === upper[j]) {
        fixed += values[k] * lower[j];
        terms += Math.abs(values[k] * lower[j]);
      } else if (values[k]) {
        count++;
        last = k;
        mix += values[k] * Math.imul(Math.imul(j, j) + 1, 0x9e3779b9);
      }
    }
    this.terms = terms;
    this.count = count;
    this.last = last;
    this.mix = mix;
    return (this.fixed = fixed);
  }

  /** Whether a row has a variable whose mark is at least `least`. */
  private meets(row: number, marks: Uint8Array, least: number): boolean {
    const { starts, indices } = this.csr;
    for (let k = starts[row - this.n], end = starts[row - this.n + 1]; k < end; k++)
      if (marks[indices[k]] >= least) return true;
    return false;
  }

  /** A bound of the row last measured, less its fixed terms. Where only rounding is left it is 0. */
  private rest(bound: number): number {
    return Math.abs(bound - this.fixed) > ROUNDING * this.terms ? bound - this.fixed : 0;
  }

  private examine(row: number): void {
    const { starts, indices, values } = this.csr;
    const { lower, upper } = this.sides;
    const first = starts[row - this.n];
    const end = starts[row - this.n + 1];
    // The least and the most that the row can be, their rounding errors, and the extremes of its entries.
    let least = 0;
    let most = 0;
    let below = 0;
    let above = 0;
    let smallest = Infinity;
    let largest = 0;
    let varying = 0;
    for (let k = first; k < end; k++) {
      const entry = values[k];
      if (!entry) continue;
      const from = lower[indices[k]];
      const to = upper[indices[k]];
      const low = entry * (entry > 0 ? from : to);
      const high = entry * (entry > 0 ? to : from);
      least += low;
      most += high;
      below += ROUNDING * Math.abs(low);
      above += ROUNDING * Math.abs(high);
      const size = Math.abs(entry);
      if (size < smallest) smallest = size;
      if (size > largest) largest = size;
      if (from < to) varying++;
    }
    const low = lower[row];
    const high = upper[row];
    if ((low === -Infinity || least + below >= low) && (high === Infinity || most - above <= high))
      return this.drop(row, IMPLIED);
    // A faint entry may be noise for a zero. Dividing by it would make a bound out of rounding errors.
    if (smallest < FAINT_ENTRY * largest) return;
    this.states[row] = STRIPPED;
    const forced = Math.abs(least - high) - below <= 0 ? 1 : Math.abs(most - low) - above <= 0 ? -1 : 0;
    if (forced) {
      // The row holds only with each variable at the bound that helps it most.
      for (let k = first; k < end; k++) {
        const j = indices[k];
        const side = forced * Math.sign(values[k]);
        if (side && lower[j] < upper[j]) this.tighten(row, j, values[k], side, side > 0 ? lower[j] : upper[j]);
      }
      return this.drop(row, IMPLIED);
    }
    if (varying !== 1) return;
    this.measure(row);
    this.pass(row, indices[this.last], values[this.last], IMPLIED);
  }

  /** Moves the row's fixed terms to its bounds, and merges it with a `known` row if they are parallel. */
  private strip(row: number, known: Map<number, number>): void {
    const { lower, upper } = this.sides;
    const { starts, indices, values } = this.csr;
    this.measure(row);
    if (this.count < starts[row - this.n + 1] - starts[row - this.n]) this.changed = this.rounds = true;
    else this.states[row] = WHOLE;
    lower[row] = this.rest(lower[row]);
    upper[row] = this.rest(upper[row]);
    this.fixed = 0;
    // Parallel rows have the same key, unless rounding falls badly.
    SINGLE[0] = this.mix / values[this.last];
    const key = SINGLE_BITS[0];
    const other = known.get(key);
    if (other === undefined) return void known.set(key, row);
    const [own, others] = [row, other].map((i) => this.varying(i));
    const factor = values[own[0]] / values[others[0]];
    const agrees = (k: number, at: number): boolean =>
      indices[k] === indices[others[at]] && Math.abs(values[k] / values[others[at]] / factor - 1) <= ROUNDING;
    if (factor && own.length === others.length && own.every(agrees)) this.pass(row, other, factor, MERGED);
  }

  /** The places of the row's entries in variables that are not fixed. */
  private varying(row: number): number[] {
    const { starts, indices, values } = this.csr;
    const places = [];
    for (let k = starts[row - this.n]; k < starts[row - this.n + 1]; k++) {
      if (values[k] && this.sides.lower[indices[k]] < this.sides.upper[indices[k]]) places.push(k);
    }
    return places;
  }

  /** Passes the bounds of the row last measured to `target`, of which it is `factor` times, and drops the row. */
  private pass(row: number, target: number, factor: number, state: number): void {
    const { lower, upper } = this.sides;
    const from = this.rest((factor > 0 ? lower : upper)[row]);
    const to = this.rest((factor > 0 ? upper : lower)[row]);
    const low = from / factor;
    const high = to / factor;
    const blur = this.terms / Math.abs(factor);
    const fits =
      low - ROUNDING * (blur + Math.abs(low)) <= upper[target] &&
      high + ROUNDING * (blur + Math.abs(high)) >= lower[target];
    if (!this.states[target] || !fits || isRoundedFraction(from, factor) || isRoundedFraction(to, factor)) return;
    if (low > lower[target]) this.tighten(row, target, factor, -1, Math.min(low, upper[target]));
    if (high < upper[target]) this.tighten(row, target, factor, 1, Math.max(high, lower[target]));
    this.drop(row, state);
  }

  private tighten(row: number, target: number, factor: number, side: number, bound: number): void {
    // Adding 0 turns −0 into 0.
    (side > 0 ? this.sides.upper : this.sides.lower)[target] = bound + 0;
    this.log.push({ row, target, factor, side });
  }

  private drop(row: number, state: number): void {
    this.states[row] = state;
    this.changed = true;
    this.rounds ||= this.csr.starts[row - this.n + 1] > this.csr.starts[row - this.n] + 1;
  }
}

/** A bound such as 1/3 would be rounded, and with it the other coordinates of a vertex that are whole. */
const isRoundedFraction = (above: number, below: number): boolean =>
  below !== 1 && Number.isInteger(below) && Number.isInteger(above) && !Number.isInteger((above / below) * 1024);
