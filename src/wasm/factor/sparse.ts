/** Sets up the sparse backend (assembly/factor/sparse.ts). */
import {
  AnalysisLayout,
  ColumnLayout,
  EntriesLayout,
  SweepLinkLayout,
  NodeLayout,
  PanelLayout,
  SparseLayout,
} from '../../../build/bindings.js';
import { analysisCost, sparseCosts } from '../../ir/costs.js';
import { countEntries, entriesOf } from '../../ir/pieces.js';
import type { Costs, Factor, Piece, System } from '../../ir/system.js';
import { type Arena, withArena } from '../arena.js';
import { OVERREAD, startElimination } from './elimination.js';

/** The address of the lower triangle of K, as an `Entries` record. */
export function loadEntries(arena: Arena, { n, m, hessian, coupling, varying }: System): number {
  const { core } = arena;
  const first = varying?.rows.length ?? 0;
  const room = [...hessian, ...coupling].reduce((sum, { map }) => sum + entriesOf(map).values.length, first);
  const fields = { rows: arena.ints(room), cols: arena.ints(room), values: arena.doubles(room) };
  const at = arena.record(EntriesLayout, { ...fields, count: first });
  if (varying) {
    core.setInts(fields.rows, varying.rows);
    core.setInts(fields.cols, varying.cols);
  }
  const rowStarts = arena.ints(n + m + 1);
  const append = ({ row, col, map }: Piece, offset: number): void => {
    const { starts, indices, values } = entriesOf(map);
    const count = core.get(at, EntriesLayout.fields.count);
    core.setInts(rowStarts, starts);
    core.setInts(fields.cols + 4 * count, indices);
    core.setDoubles(fields.values + 8 * count, values);
    core.exports.appendEntries(at, rowStarts, map.size, offset + row, col);
  };
  for (const piece of hessian) append(piece, 0);
  for (const piece of coupling) append(piece, n);
  return at;
}

/** Undefined as soon as the costs, which only grow as the analysis goes on, are no longer `acceptable`. */
export function buildSparse(
  arena: Arena,
  system: System,
  acceptable: (costs: Costs, setUp?: number) => boolean,
): Factor | undefined {
  const { core } = arena;
  const { exports } = core;
  const { fields } = AnalysisLayout;
  const { n, m } = system;
  const size = n + m;
  const count = countEntries(system, (map) => entriesOf(map).values.length) + (system.varying?.rows.length ?? 0);
  if (!acceptable(sparseCosts(size, count), analysisCost(size, count))) return undefined;
  let held = arena.child();
  const entries = loadEntries(held, system);

  return withArena((scratch) => {
    const graph = scratch.record(AnalysisLayout, {
      size,
      entries,
      early: system.early ? scratch.ints(system.early) : 0,
      nodes: scratch.bytes(size * NodeLayout.bytes),
      columns: scratch.bytes(size * ColumnLayout.bytes),
      byScore: scratch.ints(size + 1),
      byHash: scratch.ints(size + 1),
      pool: scratch.ints(4 * core.get(entries, EntriesLayout.fields.count) + 2 * size),
    });
    const read = (field: number): number => core.get(graph, field);
    for (let limit = 1e5; !exports.analysePattern(graph, limit);) {
      const flops = read(fields.flops) + read(fields.flopsAhead);
      if (!acceptable(sparseCosts(size, count, read(fields.fill) + read(fields.fillAhead), flops))) return undefined;
      limit = 1.2 * flops;
    }
    exports.groupColumns(graph);
    const fill = read(fields.valueCount);
    const costs = sparseCosts(size, count, fill, read(fields.flops), read(fields.scalarFill), read(fields.scalarFlops));
    if (!acceptable(costs)) return undefined;

    const at = arena.record(SparseLayout, {
      panels: arena.bytes(read(fields.panelCount) * PanelLayout.bytes),
      values: arena.doubles(fill + OVERREAD),
      ranks: arena.doubles(size),
      links: arena.bytes(read(fields.linkCount) * SweepLinkLayout.bytes),
      targets: arena.ints(read(fields.targetCount)),
      large: arena.ints(size),
    });
    startElimination(arena, at, 'sparseFactor', system, read(fields.tallest));
    exports.layOutPanels(graph, at, arena.ints(read(fields.rowCount)), arena.doubles(size));
    exports.locateEntries(at, entries);
    const reload = (next: System): boolean => {
      if (next.n !== n || next.m !== m || !next.symmetric) return false;
      let spare = arena.child();
      try {
        if (!exports.locateEntries(at, loadEntries(spare, next))) return false;
        [held, spare] = [spare, held];
        return true;
      } finally {
        spare.release();
      }
    };
    return { at, kind: 'sparse', costs, reload, varying: core.get(entries, EntriesLayout.fields.values) };
  }, arena.child());
}
