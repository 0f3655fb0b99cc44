/** Writes the records of assembly/methods/newton/record.ts. */
import { Doubt, NewtonLayout, NewtonPieceLayout, NewtonTermLayout, Stage } from '../../../build/bindings.js';
import type { Locate } from '../../engine/library.js';
import type { Workspace } from '../../engine/method.js';
import type { Inclusion } from '../../inclusion/inclusion.js';
import type { BoundMap } from '../../ir/map.js';
import { entriesOf } from '../../ir/pieces.js';
import type { Factor, Piece } from '../../ir/system.js';
import type { Arena } from '../../wasm/arena.js';
import { hasRidge, isQuadratic, type Objective, objectiveOf } from './objective.js';
import { MEMORY } from './tuning.js';

/** How the Hessian is factorised. With neither kind of factor, its diagonal serves. */
export interface Choice {
  readonly factor?: Factor;
  readonly dense: boolean;
  /** The cost of a factorisation, in iterations. */
  readonly price: number;
  /** Whether the last steps are in double-double, however well conditioned the problem is. */
  readonly delicate: boolean;
}

/** Rows to a block: DEPTH in assembly/resolvents/matrix/tiles.ts. */
const DEPTH = 48;
/** The tiles of a product read this many doubles past the end of their rows. */
const OVERREAD = 4;

export const workspaceBytes = ({ n, m }: Objective): number => 8 * (10 * (n + m) + (2 * MEMORY + 3) * n);

/**
 * The dense factor reads matrices that are stored by rows. Any other is copied, and this is the number of its
 * entries.
 */
const copiedEntries = ({ kernel, cost }: BoundMap): number =>
  kernel === 'denseMap' || kernel === 'sparseMap' ? 0 : cost;

export function denseBytes({ n, hessian, coupling }: Objective): number {
  return [...hessian, ...coupling].reduce(
    (bytes, { map }) => bytes + 12 * copiedEntries(map),
    16 * n * (n + DEPTH + 4),
  );
}

function storedByRows(map: BoundMap): BoundMap {
  if (!copiedEntries(map) && map.cost) return map;
  const { starts, indices, values } = entriesOf(map);
  return { ...map, kernel: 'sparseMap', args: [starts, indices, values] };
}

function installObjective(arena: Arena, at: number, objective: Objective, locate: Locate, dense: boolean): void {
  const { core } = arena;
  const { n, m, hessian, coupling, terms, constants, dual } = objective;
  const first = arena.bytes(NewtonTermLayout.bytes * terms.length);
  const pieces = arena.bytes(NewtonPieceLayout.bytes * (hessian.length + coupling.length));
  let termsEnd = first;
  for (const { op, offset, group } of terms) {
    core.write(termsEnd, NewtonTermLayout, { op: locate(op), offset: 8 * offset, end: 8 * (offset + op.size), group });
    termsEnd += NewtonTermLayout.bytes;
  }
  let piecesEnd = pieces;
  const writePieces = (list: Piece[], top: number): number => {
    for (const { map, row, col } of list) {
      const stored = dense ? locate(storedByRows(map)) : 0;
      core.write(piecesEnd, NewtonPieceLayout, { map: locate(map), stored, row: 8 * (top + row), col: 8 * col });
      piecesEnd += NewtonPieceLayout.bytes;
    }
    return piecesEnd;
  };
  const links = writePieces(hessian, 0);
  writePieces(coupling, n);
  const constant = arena.doubles(n + m);
  const flat = core.doubles(constant, n + m);
  for (const { values, offset, sign } of constants)
    for (let j = 0; j < values.length; j++) flat[offset + j] += sign * values[j];
  core.write(at, NewtonLayout, {
    terms: first,
    termsEnd,
    pieces,
    links,
    piecesEnd,
    constant,
    dual: dual ? arena.doubles(dual) : 0,
    quadratic: +isQuadratic(objective),
    ridge: +hasRidge(objective),
    probed: +terms.some(({ group }) => !group),
  });
}

export function allocateNewton(arena: Arena, planned: Inclusion, objective: Objective, choice: Choice): Workspace {
  const { core } = arena;
  const { fields } = NewtonLayout;
  const { n, m } = objective;
  const { factor, dense, price, delicate } = choice;
  const flat = (): number => arena.doubles(n + m);
  const ifDense = (count: number): number => (dense ? arena.doubles(count + OVERREAD) : 0);
  const at = arena.record(NewtonLayout, {
    n,
    m,
    point: flat(),
    slopes: flat(),
    curvatures: flat(),
    trial: flat(),
    trialSlopes: flat(),
    low: flat(),
    direction: flat(),
    weights: flat(),
    gradient: arena.doubles(n),
    norms: arena.doubles(n),
    units: arena.doubles(n),
    memory: MEMORY,
    steps: arena.doubles(MEMORY * n),
    changes: arena.doubles(MEMORY * n),
    products: arena.doubles(2 * MEMORY),
    delicate: +delicate,
    stage: Stage.Begin,
    price,
    factor: factor?.at ?? 0,
    shifts: factor ? flat() : 0,
    dense: +dense,
    triangle: ifDense(n * n),
    order: ifDense(n),
    block: ifDense(DEPTH * n),
    columns: ifDense(Math.max(DEPTH, n) * n),
    packed: ifDense(4 * (DEPTH + n + 4)),
    mean: ifDense(n),
  });
  let fits = true;
  return {
    at,
    factorisations: () => core.get(at, fields.factorisations),
    hopeless: () => core.get(at, fields.doubt) === Doubt.Hopeless,
    install(space, inclusion, locate) {
      const next = inclusion === planned ? objective : objectiveOf(inclusion);
      fits =
        next?.n === n &&
        !next.dual === !objective.dual &&
        (!dense || [...next.hessian, ...next.coupling].every(({ map }) => map.entries));
      if (next && fits) installObjective(space, at, next, locate, dense);
    },
    revise: (_, { matrices }) => fits && !matrices,
  };
}
