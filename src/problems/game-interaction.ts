/**
 * A game's pseudo-gradient R, from what each player gives. A term xᵢᵀMxⱼ in the cost of player i puts M in block
 * (i, j) of R's matrix, and for j = i also Mᵀ. Quadratic costs move there too: R may be monotone only with them.
 */
import type { Summand } from '../inclusion/model.js';
import { isPromise } from '../input/data.js';
import { InputError, member, refuse } from '../input/error.js';
import { watchWrites } from '../input/written.js';
import type { BoundMap, Csr } from '../ir/map.js';
import type { Bound } from '../ir/operator.js';
import type { Piece } from '../ir/system.js';
import { groupsOf, lessConstants } from '../ir/totals.js';
import { csrMap, transposeMap } from '../linear/build.js';
import { bindOperator } from '../operators/define.js';
import { affineOf } from '../operators/internal.js';
import { forward } from '../operators/monotone/callbacks.js';
import { type Blocks, put } from '../solver/result.js';
import { assemble, isMonotone, isSymmetric } from './game-matrix.js';

/** A checked player, whose strategy starts at `offset` among all. */
export interface Seat {
  readonly name: string;
  readonly size: number;
  readonly offset: number;
  readonly sets: Summand[];
  readonly costs: Summand[];
  /** Each map with the index of the player whose strategy it takes. */
  readonly bilinear: readonly { readonly variable: number; readonly map: BoundMap }[];
  readonly gradient?: (x: Blocks, out: Float64Array) => unknown;
}

export function requireMonotone({ entries, size }: BoundMap, field: string): void {
  if (!entries || isMonotone(entries(), size)) return;
  throw new InputError(
    field,
    'expected a monotone game, found one whose pseudo-gradient has a matrix M with uᵀ·M·u < 0 for some u: ' +
      "the players' effects on each other must cancel, as in a zero-sum game, or be outweighed by their own quadratic costs",
  );
}

/** A constant in one player's payoffs changes no choice among mixed strategies, so it need not cancel the other's. */
function monotoneForm(matrix: BoundMap, seats: readonly Seat[], field: string): BoundMap {
  const { entries, size } = matrix;
  if (!entries || isMonotone(entries(), size)) return matrix;
  const groups = seats.flatMap(({ sets, offset }) => sets.flatMap(({ op }) => (op.form ? [] : groupsOf(op, offset))));
  const evened = lessConstants(entries(), groups, ([[upper]], [[lower]]) => [(upper + lower) / 2, (upper + lower) / 2]);
  const map = csrMap(evened, size, size);
  requireMonotone(map, field);
  return map;
}

const termsOf = (op: Bound): readonly Bound[] => (op.form === 'sum' ? op.parts.flatMap(termsOf) : [op]);

/** Takes the quadratic terms out of a player's costs, and adds their gradient to `pieces` and `constant`. */
function takeQuadratics({ costs, offset }: Seat, pieces: Piece[], constant: Float64Array): void {
  for (const { op: cost, field } of costs.splice(0)) {
    for (const op of termsOf(cost)) {
      const affine = op.form ? undefined : op.affine;
      if (affine?.matrix?.entries) {
        pieces.push({ row: offset, col: offset, map: affine.matrix });
        affine.offset?.forEach((entry, j) => (constant[offset + j] += entry));
      } else costs.push({ op, field });
    }
  }
}

function addProduct({ starts, indices, values }: Csr, u: Float64Array, constant: Float64Array, out: Float64Array) {
  for (let i = 0; i < out.length; i++) {
    let total = out[i] + constant[i];
    for (let k = starts[i]; k < starts[i + 1]; k++) total += values[k] * u[indices[k]];
    out[i] = total;
  }
}

/** A gradient that is returned or promised, and not written, would otherwise pass for zero. */
function watchedGradient({ name, gradient }: Seat): ((x: Blocks, out: Float64Array) => void) | undefined {
  if (!gradient) return undefined;
  const field = `${member('players', name)}.gradient`;
  const call = watchWrites((x: Blocks, out) => gradient(x, out), field, gradient.length > 1);
  return (x, out) => {
    const result = call(x, out, 0);
    if (!isPromise(result)) return;
    result.then(undefined, () => undefined);
    refuse(field, 'a function that writes to `out` and returns nothing', result, 'a gradient cannot be asynchronous');
  };
}

/** R is one operator, so its affine part is added within the one call that goes to the players' functions. */
function withCallbacks(
  seats: readonly Seat[],
  matrix: BoundMap | undefined,
  constant: Float64Array,
  lipschitz?: number,
): Bound {
  if (matrix && !matrix.entries) {
    throw new InputError(
      'players',
      'expected bilinear maps with entries beside a gradient callback, found one without',
    );
  }
  const entries = matrix?.entries?.();
  const gradients = seats.map(watchedGradient);
  const apply = (u: Float64Array, out: Float64Array): void => {
    const x: Blocks = {};
    for (const { name, size, offset } of seats) put(x, name, u.subarray(offset, offset + size));
    seats.forEach(({ size, offset }, k) => gradients[k]?.(x, out.subarray(offset, offset + size)));
    if (entries) addProduct(entries, u, constant, out);
  };
  return bindOperator(forward({ apply, lipschitz }), 'players', constant.length);
}

/** Undefined when no player's cost depends on another's strategy. Quadratic terms leave the seats' `costs`. */
export function interactionOf(seats: readonly Seat[], total: number, lipschitz?: number): Summand | undefined {
  const pieces = seats.flatMap(({ offset: row, bilinear }) =>
    bilinear.flatMap(({ variable, map }): Piece[] => {
      const piece = { row, col: seats[variable].offset, map };
      return piece.col === row ? [piece, { ...piece, map: transposeMap(map) }] : [piece];
    }),
  );
  const calls = seats.some(({ gradient }) => gradient);
  if (!calls && !pieces.length) return undefined;
  const field = 'players';
  const constant = new Float64Array(total);
  for (const seat of seats) takeQuadratics(seat, pieces, constant);
  if (calls) {
    const op = withCallbacks(seats, pieces.length ? assemble(pieces, total) : undefined, constant, lipschitz);
    // A missing constant is reported as a member of this field.
    return { op, field: 'problem' };
  }
  const matrix = monotoneForm(assemble(pieces, total), seats, field);
  return { op: affineOf(matrix, constant, !!matrix.entries && isSymmetric(matrix.entries()), total), field };
}
