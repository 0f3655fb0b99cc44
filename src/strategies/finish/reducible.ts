/** A finish's linear program in the form of assembly/simplex/presolve/record.ts, with its reductions. */
import { ElementLayout, EquationLayout, ReducibleLayout, UnknownLayout } from '../../../build/bindings.js';
import type { Arena } from '../../wasm/arena.js';
import type { Pivoting } from './pivoting.js';
import { LEAST_FILL_ROOM, FILL_ROOM_SHARE } from './tuning.js';

const REDUCIBLE = ReducibleLayout.fields;

export interface Reduced {
  readonly at: number;
  /** The variables, the rows and at most the entries that are left. */
  readonly n: number;
  readonly m: number;
  readonly entries: number;
  /** It has the finish's basis, and so was left as it is. */
  readonly warm: boolean;
}

/** The matrix goes to `scratch`, and what the way back needs to `arena`. */
export function reduced(arena: Arena, scratch: Arena, finish: Pivoting): Reduced {
  const { core } = arena;
  const { exports } = core;
  const { n, m } = finish.inclusion;
  const capacity = Math.ceil((1 + FILL_ROOM_SHARE) * exports.countEntries(finish.at)) + LEAST_FILL_ROOM;
  const unknowns = arena.bytes((n + m) * UnknownLayout.bytes);
  const equations = arena.bytes(m * EquationLayout.bytes);
  const at = arena.record(ReducibleLayout, {
    unknowns,
    unknownsEnd: unknowns + (n + m) * UnknownLayout.bytes,
    equations,
    equationsEnd: equations + m * EquationLayout.bytes,
    fresh: scratch.bytes(capacity * ElementLayout.bytes),
    capacity,
  });
  exports.readProgram(at, finish.at);
  const warm = finish.hasBasis && !!exports.readBasis(at, finish.at);
  if (!warm) exports.reduceProgram(at);
  const rows = core.get(at, REDUCIBLE.rows);
  return { at, n: exports.chooseSlacks(at), m: rows, entries: core.get(at, REDUCIBLE.entries) + rows, warm };
}
