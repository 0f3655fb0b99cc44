/** Naive linear algebra on plain arrays, for checks that owe nothing to the library. */
export const dot = (u, w) => Array.from(u).reduce((sum, entry, j) => sum + entry * w[j], 0);
export const norm = (u) => Math.sqrt(dot(u, u));
export const plus = (u, w, factor = 1) => Array.from(u, (entry, j) => entry + factor * w[j]);
export const minus = (u, w) => plus(u, w, -1);
export const scaled = (factor, u) => Array.from(u, (entry) => factor * entry);
export const times = (matrix, u) => matrix.map((row) => dot(row, u));
export const transposed = (matrix) => Array.from(matrix[0], (_, j) => matrix.map((row) => row[j]));
export const largest = (u) => Array.from(u).reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
/** The largest difference between coordinates; NaN when the lengths differ. */
export const distance = (u, w) => (u.length === w.length ? largest(minus(u, w)) : NaN);
