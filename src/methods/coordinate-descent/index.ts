/** Coordinate descent (assembly/methods/coordinate-descent/), and the problems that it takes. */
import { engineFootprint } from '../../engine/layout.js';
import type { Method, Proposal } from '../../engine/method.js';
import { problemFootprint } from '../../engine/problem.js';
import { type Block, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { entryOf } from '../../ir/each.js';
import type { Piece } from '../../ir/system.js';
import { SLICE_NANOSECONDS } from '../../ir/tuning.js';
import { LEAST_COLUMN_ENTRIES, LEAST_ENTRIES, MOST_EQUATIONS } from './tuning.js';
import { allocateDescent, descentBytes } from './workspace.js';

function isSmooth({ resolvent }: Block): boolean {
  const { group, lower, upper } = resolvent?.derivatives ?? {};
  return !!resolvent?.forward && !resolvent.external && group === 1 && lower === undefined && upper === undefined;
}

function isEquation({ resolvent, size }: Block): boolean {
  const bounds = resolvent?.bounds;
  for (let k = 0; bounds && k < size; k++) if (entryOf(bounds.lower, k) !== entryOf(bounds.upper, k)) return false;
  return !!bounds;
}

/** P and L, with the rows of L after the variables. */
function piecesOf(inclusion: Inclusion): Piece[] | undefined {
  const pieces: Piece[] = [];
  for (const { forward, offset } of forwardsOf(inclusion)) {
    const { matrix, symmetric } = forward.op.affine ?? {};
    if (!matrix || !symmetric) return undefined;
    pieces.push({ row: offset, col: offset, map: matrix });
  }
  for (const { offset, links } of inclusion.duals)
    for (const { primal, map } of links) pieces.push({ row: offset, col: primal.offset, map });
  return pieces;
}

/**
 * Whether it is a smooth fit to data, or a dense quadratic, beside separable piecewise quadratics of the variables and
 * a few equations.
 */
export function suitsCoordinateDescent(inclusion: Inclusion): boolean {
  const { n, primals, duals, objectiveOffset } = inclusion;
  if (objectiveOffset === undefined || !primals.some(({ resolvent }) => resolvent && !resolvent.forward)) return false;
  if (!primals.every(({ resolvent }) => !resolvent || (resolvent.separable && resolvent.structure))) return false;
  const pieces = piecesOf(inclusion);
  if (!pieces?.every(({ map }) => map.entries)) return false;
  // Only data count. A map that is computed, such as a convolution, has quicker products than its entries would give.
  let entries = 0;
  let all = 0;
  for (const { row, map } of pieces) {
    all += map.cost;
    const stored = map.transposeOf ?? map;
    if (stored.writeDense || (stored.lines && row >= n)) entries += map.cost;
  }
  if (entries < Math.max(LEAST_ENTRIES, LEAST_COLUMN_ENTRIES * n, all / 2)) return false;
  const others = duals.filter((block) => !isSmooth(block));
  if (others.reduce((rows, { size }) => rows + size, 0) > MOST_EQUATIONS || !others.every(isEquation)) return false;
  if (others.length === duals.length && !forwardsOf(inclusion).length) return false;
  return primals.every(({ resolvent }) => !resolvent || resolvent.structure?.()?.kind === 'piecewise');
}

export const proposeCoordinateDescent: Proposal = (arena, { inclusion, run }) => {
  const pieces = !run && suitsCoordinateDescent(inclusion) && piecesOf(inclusion);
  if (
    !pieces ||
    descentBytes(inclusion, pieces) + problemFootprint(inclusion) + engineFootprint(inclusion) > arena.room
  )
    return undefined;
  const method: Method = {
    name: 'coordinate-descent',
    kernel: 'coordinateDescentMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    stateSize: ({ n, m }) => [n + m, n + m],
    allocate: (space) => allocateDescent(space, inclusion, pieces, suitsCoordinateDescent),
  };
  const pass = pieces.reduce((sum, { map }) => sum + map.cost, 0);
  return { method, plain: false, memory: 0, period: 0, sweeps: 0, cost: Math.max(2 * pass, SLICE_NANOSECONDS / 4) };
};
