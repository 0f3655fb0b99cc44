/** Factorisations of the matrix K in assembly/factor/factor.ts: the choice of a backend, and a test built on them. */
import { EliminationLayout } from '../../../build/bindings.js';
import { currentLimit } from '../../input/allowance.js';
import { withinMemory } from '../../input/error.js';
import { analysisCost, denseCosts, overall, sparseCosts } from '../../ir/costs.js';
import { testByDiagonal } from '../../ir/dominance.js';
import type { BoundMap } from '../../ir/map.js';
import { countEntries, entriesOf, isDiagonal } from '../../ir/pieces.js';
import { type Costs, type Factor, MOST_CONVEXITY_WORK, type System } from '../../ir/system.js';
import { PLANNED_FACTORISATIONS } from '../../ir/tuning.js';
import { type Arena, withArena } from '../arena.js';
import { buildDense } from './dense.js';
import { buildSparse } from './sparse.js';

/** The entries of a dense map that are looked at to tell whether it is full. */
const SAMPLES = 16;

/**
 * The multiply-adds that a full s × l block, s ≤ l, takes in any order: s²l/2 + s³/6. Zero for any other map. It spares
 * a full matrix an ordering that costs as much as several factorisations.
 */
function leastFlops({ table }: BoundMap): number {
  if (!table) return 0;
  const { rows, cols, step, picks } = table;
  for (let k = 0; k < SAMPLES; k++) {
    const [i, j] = [(k * 7919) % rows, (k * 104729 + 1) % cols];
    if (!table.line(i)[table.start(i) + (picks?.[j] ?? j) * step]) return 0;
  }
  const short = Math.min(rows, cols);
  return short ** 2 * (Math.max(rows, cols) / 2 + short / 6);
}

/** Runs `build` in a child of `arena`, which is kept only if a factor comes of it. */
function attempt(arena: Arena, build: (child: Arena) => Factor | undefined): Factor | undefined {
  const child = arena.child();
  let factor: Factor | undefined;
  try {
    // Memory may run out although the estimate fitted.
    return (factor = withinMemory(() => build(child)));
  } finally {
    if (!factor) child.release();
  }
}

/**
 * The cheapest factorisation that is `affordable` and fits in `arena`, or undefined with nothing left allocated.
 * `affordable` is asked several times, about each backend and about estimates that grow as the analysis goes on.
 */
export function buildFactor(arena: Arena, system: System, affordable: (costs: Costs) => boolean): Factor | undefined {
  const { n, m, symmetric } = system;
  const { room } = arena;
  const allowed = (costs: Costs): boolean => costs.bytes <= room && affordable(costs);
  const full = system.hessian.some((piece) => piece.map.cost > piece.map.size || !isDiagonal(piece));
  const inner = full || !m ? n : Math.min(n, m);
  const dense = denseCosts(inner, n + m - inner, full, symmetric || !full);
  const toBeat = !system.varying && allowed(dense) ? overall(dense) : Infinity;
  const acceptable = (costs: Costs, setUp = 0): boolean =>
    overall(costs) + setUp < toBeat &&
    allowed({ ...costs, factorise: costs.factorise + setUp / PLANNED_FACTORISATIONS });

  // Before any entries are computed. Only for a dense map is the cost known to be their number.
  const entries = countEntries(system, (map) => (map.writeDense ? map.cost : map.cost / 2));
  const flops = system.coupling.reduce(
    (most, { map }) => Math.max(most, leastFlops(map)),
    entries ** 2 / (2 * (n + m)),
  );
  const promising = symmetric && acceptable(sparseCosts(n + m, entries, entries, flops), analysisCost(n + m, entries));
  const sparse = promising ? attempt(arena, (child) => buildSparse(child, system, acceptable)) : undefined;
  if (sparse || toBeat === Infinity) return sparse;
  return attempt(arena, (child) => buildDense(child, system, inner, full, dense));
}

/**
 * Whether a symmetric map with entries, scaled to a unit diagonal, has a Cholesky factor once slack·Id is added.
 * Empty rows are ignored. A matrix whose factor is too costly is taken on trust, once its diagonal has passed.
 */
export function isPositiveSemidefinite(arena: Arena, map: BoundMap, slack: number): boolean {
  const diagonal = testByDiagonal(entriesOf(map));
  if (typeof diagonal === 'boolean') return diagonal;
  return withArena((scratch) => {
    const system = { n: map.size, m: 0, hessian: [{ row: 0, col: 0, map }], symmetric: true, coupling: [] };
    const factor = buildFactor(
      scratch,
      system,
      ({ factorise, bytes }) => factorise <= MOST_CONVEXITY_WORK && bytes <= currentLimit(),
    );
    if (!factor) return true;
    const shifts = scratch.doubles(diagonal.map((entry) => (entry ? slack * entry : 1)));
    // One attempt gives the answer.
    scratch.core.set(factor.at, EliminationLayout.fields.widestMargin, 0);
    return !scratch.core.exports.factorise(factor.at, shifts);
  }, arena.child());
}
