/** Drives the sparse dual simplex method of assembly/simplex/, which finds a linear program's basis for the finish. */
import { BasicLayout, ListLayout, Pause, SimplexLayout } from '../../../build/bindings.js';
import { SLICE_NANOSECONDS } from '../../ir/tuning.js';
import type { Arena } from '../../wasm/arena.js';
import type { Allowance } from './budgets.js';
import type { Ended, Pivoting, Work } from './pivoting.js';
import { reduced } from './reducible.js';
import { LEAST_SIMPLEX_UPDATES, REVIEW_GROWTH, SIMPLEX_UPDATES_PER_ROW, SOLVED_WORK } from './tuning.js';

const SIMPLEX = SimplexLayout.fields;
const ENTRY_BYTES = 16;

/** Whole words of 64 marks, with at least one to spare. */
const padded = (count: number): number => 64 * Math.floor(count / 64 + 1);

export class Simplex {
  /** It has given the finish its basis. */
  ended = false;
  private readonly arena: Arena;
  private readonly at: number;
  private readonly program: number;
  private chunk: number;
  /** About the least work that it still needs. */
  private forecast = 0;
  /** The last forecast was below the one before. */
  private nearing = false;
  private reviewAt: number;
  private readonly reviews: { spent: number; pivots: number }[] = [];

  /** Takes the program of a finish, and the basis if that has one. */
  constructor(private readonly finish: Pivoting) {
    const arena = (this.arena = finish.arena.child());
    const { exports } = arena.core;
    const scratch = arena.child();
    const { at: program, n, m, entries, warm } = reduced(arena, scratch, finish);
    this.program = program;
    const updates = Math.ceil(LEAST_SIMPLEX_UPDATES + SIMPLEX_UPDATES_PER_ROW * m);
    const [size, slots] = [padded(n + m), padded(m + updates)];
    const doubles = (count: number, ...names: string[]): Record<string, number> =>
      Object.fromEntries(names.map((name) => [name, arena.doubles(count)]));
    this.at = arena.record(SimplexLayout, {
      split: 8 * n,
      end: 8 * (n + m),
      height: 8 * m,
      slotsLimit: 8 * (m + updates),
      columns: arena.bytes(ListLayout.bytes * size),
      rows: arena.bytes(ListLayout.bytes * m),
      entries: arena.bytes(2 * ENTRY_BYTES * entries),
      rowBuckets: arena.ints(m + 1),
      columnBuckets: arena.ints(m + 1),
      ...doubles(size, 'givenLower', 'givenUpper', 'lower', 'upper', 'costs'),
      ...doubles(size, 'values', 'reduced', 'moves', 'weights', 'counts', 'pivotRow'),
      pivotMarks: arena.bytes(size / 8),
      packed: arena.bytes(ENTRY_BYTES * Math.max(size, slots)),
      candidates: arena.bytes(ENTRY_BYTES * size),
      ...doubles(m, 'rowCounts', 'nucleusRows'),
      ...doubles(slots, 'owners', 'inverses'),
      ...doubles((ListLayout.bytes / 8) * slots, 'lowerColumns', 'lowerRows', 'upperColumns', 'upperRows'),
      basics: arena.bytes(BasicLayout.bytes * slots),
      pairs: arena.doubles(2 * slots),
      marks: arena.bytes(slots / 8),
      merits: arena.ints(slots),
      topMerits: arena.ints(slots / 64),
    });
    this.chunk = 128 * slots;
    exports.loadProgram(this.at, program, finish.at, +warm);
    scratch.release();
    this.reviewAt = REVIEW_GROWTH * arena.core.get(this.at, SIMPLEX.spent);
  }

  release(): void {
    this.arena.release();
  }

  /** Goes on while it keeps within `allowance`. If it ends, the finish makes its answer exact. */
  *solve({ total, overtime, forecast }: Allowance): Work<Ended | undefined> {
    const { arena, at, finish } = this;
    const { core } = arena;
    for (let spent = core.get(at, SIMPLEX.spent); ;) {
      const most = this.nearing ? overtime : total;
      if (spent > most || this.forecast > forecast) return undefined;
      core.set(at, SIMPLEX.limit, Math.min(spent + SLICE_NANOSECONDS, this.reviewAt, most));
      const pause = core.exports.runSimplex(at);
      spent = core.get(at, SIMPLEX.spent);
      if (pause === Pause.Limit) {
        if (spent > this.reviewAt) this.review(spent);
        yield;
      } else if (pause === Pause.Room) {
        const bytes = (this.chunk *= 2) + core.get(at, SIMPLEX.wanted);
        const pool = arena.bytes(bytes);
        core.write(at, SimplexLayout, { poolStart: pool, pool, poolEnd: pool + bytes });
      } else {
        core.exports.writeBasis(at, this.program, finish.at, +(pause === Pause.Ray));
        this.ended = true;
        this.release();
        return yield* finish.solveFromBasis(finish.spent + spent + SOLVED_WORK);
      }
    }
  }

  /** Each infeasible variable takes at least a pivot, at what pivots have cost since the review before last. */
  private review(spent: number): void {
    const { core } = this.arena;
    const pivots = core.get(this.at, SIMPLEX.pivots);
    const { reviews } = this;
    const since = reviews.at(-2);
    if (since) {
      const forecast = (core.exports.countInfeasible(this.at) * (spent - since.spent)) / (pivots - since.pivots + 1);
      this.nearing = forecast < this.forecast;
      this.forecast = forecast;
    }
    // The first factor says nothing of the pivots.
    if (pivots) reviews.push({ spent, pivots });
    this.reviewAt = REVIEW_GROWTH * spent;
  }
}
