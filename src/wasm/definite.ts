/** Matrices in full, and a test of convexity that never lists their entries. */
import { DenseLayout, EliminationLayout } from '../../build/bindings.js';
import { withinMemory } from '../input/error.js';
import { denseCosts } from '../ir/costs.js';
import type { BoundMap } from '../ir/map.js';
import { entriesOf } from '../ir/pieces.js';
import { MOST_CONVEXITY_WORK } from '../ir/system.js';
import { type Arena, withArena } from './arena.js';
import type { Core } from './core.js';
import { buildDense } from './factor/dense.js';

/** Up to this side a plain Cholesky factorisation is quicker than setting up one in tiles. */
const LARGEST_PLAIN_SIDE = 80;
/** A small matrix with this share of nonzero entries is treated as full. */
const FULL_SHARE = 1 / 8;

/** Writes a map with entries by rows, to zeroed memory. */
export function writeMatrix(core: Core, at: number, map: BoundMap): void {
  const { size, cols, table } = map;
  if (table?.checked) return core.setDoubles(at, table.checked);
  const target = core.doubles(at, size * cols);
  if (map.writeDense) return map.writeDense(target, cols);
  const { starts, indices, values } = map.lines?.csr() ?? entriesOf(map);
  const [down, across] = map.lines?.byColumns ? [1, cols] : [cols, 1];
  for (let i = 0, k = 0; i + 1 < starts.length; i++)
    for (const end = starts[i + 1]; k < end; k++) target[i * down + indices[k] * across] = values[k];
}

function passesPlainly(arena: Arena, map: BoundMap, slack: number): boolean {
  const bytes = 8 * map.size * map.size;
  const at = arena.bytes(2 * bytes);
  writeMatrix(arena.core, at, map);
  return !!arena.core.exports.factorDefinite(at + bytes, at, map.size, slack);
}

function passesInTiles(arena: Arena, map: BoundMap, slack: number): boolean {
  const { core } = arena;
  const n = map.size;
  const costs = denseCosts(n, 0, true, true);
  if (costs.factorise > MOST_CONVEXITY_WORK) return false;
  const system = { n, m: 0, hessian: [{ row: 0, col: 0, map }], symmetric: true, coupling: [] };
  const { at } = buildDense(arena, system, n, true, costs);
  const shifts = arena.doubles(n);
  if (!core.exports.isPlainlySymmetric(shifts, core.get(at, DenseLayout.fields.hessian), n)) return false;
  core.doubles(shifts, n).forEach((entry, j, all) => (all[j] = slack * entry));
  // One attempt gives the answer.
  core.set(at, EliminationLayout.fields.widestMargin, 0);
  return !core.exports.factorise(at, shifts);
}

/**
 * True if a square map is full, symmetric, and definite once its diagonal is raised by the share `slack`. False says
 * nothing: the tests on its entries then decide, and name the fault.
 */
export function isPlainlySemidefinite(map: BoundMap, slack: number): boolean {
  const { size, cost, entries, writeDense } = map;
  const small = size <= LARGEST_PLAIN_SIDE;
  if (!entries || !(writeDense || (small && cost >= FULL_SHARE * size * size))) return false;
  return !!withArena((arena) => withinMemory(() => (small ? passesPlainly : passesInTiles)(arena, map, slack)));
}
