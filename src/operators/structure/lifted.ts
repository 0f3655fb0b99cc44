/** Builders of lifted forms. */
import { collectCsr } from '../../ir/csr.js';
import type { Each } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Lifted, LiftedTerm } from '../../ir/structure.js';

export type Form = Lifted<Primitive>;
export type Term = LiftedTerm<Primitive>;

/** Adds value·z[column] to a row, where z is u and then w. Without a column it adds the constant `value`. */
export type Add = (value: number, column?: number) => void;

/** `op` of the rows that `row` adds up. */
export function termOf(op: Primitive, row: (i: number, add: Add) => void): Term {
  const minus = new Float64Array(op.size);
  const rows = collectCsr(op.size, op.size, (i, put) =>
    row(i, (value, column) => (column === undefined ? (minus[i] -= value) : value && put(column, value))),
  );
  return { op, rows, minus };
}

/** `op` of the coordinates of z from `first` on. */
export const termOn = (op: Primitive, first = 0): Term => termOf(op, (i, add) => add(1, first + i));

/** `op` of the coordinates of z at `indices`. */
export const termAt = (op: Primitive, indices: ArrayLike<number>): Term => termOf(op, (i, add) => add(1, indices[i]));

/** `op` of the sums of consecutive blocks of z from `first` on. */
export function blockTotals(op: Primitive, first: number, length: number): Term {
  return termOf(op, (block, add) => {
    for (let k = 0; k < length; k++) add(1, first + block * length + k);
  });
}

export function liftedOf(extra: number, cost: Each, terms: Term[], lift?: Form['lift']): Form {
  return { kind: 'lifted', extra, cost, terms, lift };
}

/** The least op(w) + other(u − w). */
export function convolutionForm(op: Primitive, other: Primitive): Form {
  const { size } = op;
  const gap = termOf(other, (j, add) => {
    add(1, j);
    add(-1, size + j);
  });
  return liftedOf(size, 0, [termOn(op, size), gap]);
}
