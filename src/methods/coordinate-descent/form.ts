/** Recognises the problems that coordinate descent takes, in the form of assembly/methods/coordinate-descent/record.ts. */
import { type Block, forwardsOf, type Inclusion } from '../../inclusion/inclusion.js';
import { systemOf } from '../../inclusion/system.js';
import { denseCosts, overall } from '../../ir/costs.js';
import { entryOf } from '../../ir/each.js';
import type { Piece } from '../../ir/system.js';
import { dualOf } from './dual.js';
import { LEAST_COLUMN_ENTRIES, LEAST_ENTRIES, MOST_EQUATIONS, MOST_PASSES } from './tuning.js';

export interface Form {
  /** The problem, or its `dual`. */
  readonly inclusion: Inclusion;
  readonly dual: boolean;
  /** P and L, with the rows of L after the variables. */
  readonly pieces: readonly Piece[];
  /** The flat coordinates of the rows that are equations. */
  readonly equations: readonly number[];
}

export const entriesIn = (pieces: readonly Piece[]): number => pieces.reduce((sum, { map }) => sum + map.cost, 0);

/** The costs of a pass over the matrices, and of the dense factors that splitting would make of them. */
export function costsOf({ inclusion: { n, m }, pieces }: Form): { pass: number; factor: number } {
  const pass = pieces.reduce((sum, { map }) => sum + 15 * map.cols + (map.writeDense ? 0.3 : 1.5) * map.cost, 0);
  const inner = pieces[0].row < n ? n : Math.min(n, m);
  return { pass, factor: overall(denseCosts(inner, n + m - inner, false, true)) };
}

function isSmooth({ resolvent }: Block): boolean {
  const { group, lower, upper } = resolvent?.derivatives ?? {};
  return !!resolvent?.forward && !resolvent.external && group === 1 && lower === undefined && upper === undefined;
}

function piecesOf(inclusion: Inclusion): Piece[] | undefined {
  const system = systemOf(inclusion);
  if (!system?.symmetric || system.hessian.length < forwardsOf(inclusion).length) return undefined;
  return [...system.hessian, ...system.coupling.map((piece) => ({ ...piece, row: system.n + piece.row }))];
}

/** Only data count. A map that is computed, such as a convolution, has quicker products than its entries would give. */
function areData(pieces: readonly Piece[], n: number): boolean {
  const stored = pieces.filter(({ row, map }) => {
    const { writeDense, lines } = map.transposeOf ?? map;
    return writeDense || (lines && row >= n);
  });
  const least = Math.max(LEAST_ENTRIES, LEAST_COLUMN_ENTRIES * n, entriesIn(pieces) / 2);
  return entriesIn(stored) >= least;
}

/** Undefined unless all other rows are smooth. In a dual, those are the equations whose variables have no ridge. */
function equationsOf({ duals }: Inclusion, dual: boolean): number[] | undefined {
  const equations: number[] = [];
  for (const block of duals) {
    if (isSmooth(block) && !dual) continue;
    const { bounds, curvature = 0 } = block.resolvent ?? {};
    for (let k = 0; k < block.size; k++) {
      if (!dual && !(bounds && entryOf(bounds.lower, k) === entryOf(bounds.upper, k))) return undefined;
      if (!entryOf(curvature, k) && equations.push(block.offset + k) > MOST_EQUATIONS) return undefined;
    }
  }
  return equations;
}

function readForm(inclusion: Inclusion, pieces: readonly Piece[] | undefined, dual: boolean): Form | undefined {
  const { n, m, primals } = inclusion;
  if (!primals.some(({ resolvent }) => resolvent && !resolvent.forward)) return undefined;
  if (!primals.every(({ resolvent: op }) => !op || (op.separable && op.structure && !op.curved))) return undefined;
  const equations = pieces && areData(pieces, n) && equationsOf(inclusion, dual);
  if (!equations || (equations.length === m && !forwardsOf(inclusion).length)) return undefined;
  const piecewise = primals.every(({ resolvent }) => !resolvent || resolvent.structure?.()?.kind === 'piecewise');
  return piecewise ? { inclusion, dual, pieces, equations } : undefined;
}

/**
 * Undefined unless it is a smooth fit to data, or a dense quadratic, beside separable piecewise quadratics of the
 * variables and a few equations; or unless its dual is, and a dense factor is out of reach.
 */
export function formOf(inclusion: Inclusion): Form | undefined {
  if (inclusion.objectiveOffset === undefined) return undefined;
  const pieces = piecesOf(inclusion);
  // Declining must be cheap, and the dual of a small problem would be made for nothing.
  if (!pieces || entriesIn(pieces) < LEAST_ENTRIES) return undefined;
  const dual = dualOf(inclusion);
  if (!dual) return readForm(inclusion, pieces, false);
  // Where few features make a factor cheap, they also make the dual degenerate, and sweeps of it slow.
  const form = readForm(dual, piecesOf(dual), true);
  const costs = form && costsOf(form);
  return costs && costs.factor > MOST_PASSES * costs.pass ? form : undefined;
}
