/** Least squares in exact rational arithmetic, on the doubles as they are. */

/** The vector times the least power of two that makes it whole, and that power's exponent. */
function whole(values) {
  let shift = 0;
  for (const value of values) while (!Number.isInteger(value * 2 ** shift)) shift++;
  return { entries: Array.from(values, (value) => BigInt(value * 2 ** shift)), shift };
}

const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0n);
const bits = (value) => value.toString(16).length * 4;

/** top/bottom·2^exponent as a double. */
function quotient(top, bottom, exponent) {
  const shift = 80 + bits(bottom) - bits(top);
  return Number((top << BigInt(shift)) / bottom) * 2 ** (exponent - shift);
}

/** The coefficients and the objective ½‖X w − y‖², for independent columns, by Bareiss's elimination. */
export function exactFit(X, y) {
  const n = X[0].length;
  const columns = [...Array.from({ length: n }, (_, j) => whole(X.map((row) => row[j]))), whole(y)];
  let gram = columns.map((a) => columns.map((b) => dot(a.entries, b.entries)));
  let determinant = 1n;
  for (let k = 0; k < n; k++) {
    const pivots = gram[k];
    gram = gram.map((row, i) =>
      i === k ? row : row.map((entry, j) => (entry * pivots[k] - row[k] * pivots[j]) / determinant),
    );
    determinant = pivots[k];
  }
  const { shift } = columns[n];
  return {
    w: gram.slice(0, n).map((row, j) => quotient(row[n], determinant, columns[j].shift - shift)),
    objective: quotient(gram[n][n], determinant, -2 * shift - 1),
  };
}

export const range = (count, entry = (i) => i) => Array.from({ length: count }, (_, i) => entry(i));

/** Rows 1, t, t², … */
export const powers = (times, degree) => times.map((t) => range(degree + 1, (k) => t ** k));

/** The largest relative error of a coefficient. */
export const worstError = (found, right) => Math.max(...right.map((value, j) => Math.abs(found[j] / value - 1)));
