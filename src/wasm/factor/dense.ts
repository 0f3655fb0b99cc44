/** Sets up the dense backend (assembly/factor/dense.ts). */
import { DenseLayout, GramLayout, PanelLayout } from '../../../build/bindings.js';
import { entriesOf, isDiagonal } from '../../ir/pieces.js';
import type { Costs, Factor, Piece, System } from '../../ir/system.js';
import { type Arena, withArena } from '../arena.js';
import { OVERREAD, startElimination } from './elimination.js';

/** As in assembly/resolvents/matrix/tiles.ts. */
const DEPTH = 48;

/** Writes the sum of the pieces to `count` doubles at `at`, with entry (i, j) at index i·down + j·across. */
function assemble(
  arena: Arena,
  pieces: readonly Piece[],
  at: number,
  count: number,
  down: number,
  across: number,
): void {
  const { core } = arena;
  core.doubles(at, count).fill(0);
  pieces.forEach(({ row, col, map }, index) => {
    const { size, cols } = map;
    const offset = row * down + col * across;
    if (map.writeDense && across === 1 && !index) return map.writeDense(core.doubles(at, count).subarray(offset), down);
    withArena((scratch) => {
      const add = (values: number, starts: number, indices: number): void =>
        core.exports.addPiece(at + 8 * offset, 8 * down, 8 * across, size, cols, values, starts, indices);
      if (map.writeDense) {
        const values = scratch.doubles(size * cols);
        map.writeDense(core.doubles(values, size * cols), cols);
        return add(values, 0, 0);
      }
      const { values, starts, indices } = entriesOf(map);
      add(scratch.doubles(values), scratch.ints(starts), scratch.ints(indices));
    }, arena.child());
  });
}

/** The dense factor has `inner` rows: n, or m when H is diagonal (not `full`). */
export function buildDense(arena: Arena, system: System, inner: number, full: boolean, costs: Costs): Factor {
  const { n, m } = system;
  const outer = n + m - inner;
  const primal = inner === n;
  const triangle = (inner * (inner + 1)) / 2 + OVERREAD;
  const gramWeights = arena.doubles(outer);
  const fields = {
    first: primal ? 0 : n,
    panel: arena.record(PanelLayout, {
      rows: arena.ints(inner),
      values: arena.doubles(triangle),
      width: inner,
      height: inner,
      shrink: 8,
      pivots: arena.doubles(inner),
    }),
    coupling: arena.doubles(n * m + OVERREAD),
    hessian: full ? arena.doubles(n * n) : 0,
    curvature: arena.doubles(n + m),
    outerInverses: arena.doubles(outer),
    outer: arena.doubles(outer),
    gram: arena.record(GramLayout, {
      values: outer && arena.doubles(triangle),
      weights: gramWeights,
      batch: arena.doubles(Math.min(outer, DEPTH) * inner + OVERREAD),
      batchWeights: arena.doubles(DEPTH),
    }),
    square: full && !system.symmetric ? arena.doubles(n * n) : 0,
  };
  const at = arena.record(DenseLayout, fields);
  startElimination(arena, at, 'denseFactor', system, inner);
  const load = ({ hessian, coupling }: System): true => {
    assemble(arena, coupling, fields.coupling, n * m, primal ? n : 1, primal ? 1 : m);
    if (full) assemble(arena, hessian, fields.hessian, n * n, n, 1);
    else assemble(arena, hessian, fields.curvature, n, 1, 0);
    arena.core.setDoubles(gramWeights, [0]);
    return true;
  };
  load(system);
  const fits = (next: System): boolean =>
    next.n === n && next.m === m && (full ? next.symmetric || !system.symmetric : next.hessian.every(isDiagonal));
  return { at, kind: 'dense', costs, reload: (next) => fits(next) && load(next) };
}
