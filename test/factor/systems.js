/** Systems to factorise, and checks that read K straight from the entries of its pieces. */
import { readdirSync } from 'node:fs';
import { bindMap } from '../../src/linear/bind.js';
import { csrMap } from '../../src/linear/build.js';
import { dataPath, readJson } from '../shared.js';

/** A map from [row, column, value] triplets, none repeated. */
export function tripletMap(rows, cols, triplets) {
  const sorted = triplets.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  const starts = new Int32Array(rows + 1);
  for (const [i] of sorted) starts[i + 1]++;
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const indices = Int32Array.from(sorted, (entry) => entry[1]);
  return csrMap({ starts, indices, values: Float64Array.from(sorted, (entry) => entry[2]) }, rows, cols);
}

export const denseMap = (matrix) => bindMap(matrix, 'matrix');

export function sparseMap(matrix) {
  const triplets = matrix.flatMap((row, i) => row.flatMap((value, j) => (value ? [[i, j, value]] : [])));
  return tripletMap(matrix.length, matrix[0].length, triplets);
}

export const piece = (map, row = 0, col = 0) => ({ row, col, map });

export function systemOf(n, m, hessian, coupling, symmetric = true) {
  return { n, m, hessian, coupling, symmetric };
}

export const qpNames = () => readdirSync(dataPath('qp')).map((file) => file.replace('.json', ''));

/** The system of a reference QP, without the rows that only bound one variable. */
export function qpSystem(name) {
  const { n, m, P, A } = readJson(`qp/${name}.json`);
  const triplets = ({ rows, cols, values }) => values.map((value, e) => [rows[e], cols[e], value]);
  const lengths = new Array(m).fill(0);
  for (const i of A.rows) lengths[i]++;
  let kept = 0;
  const renumbered = lengths.map((length) => (length > 1 ? kept++ : -1));
  const coupling = triplets(A).flatMap(([i, j, value]) => (renumbered[i] < 0 ? [] : [[renumbered[i], j, value]]));
  const hessian = [piece(tripletMap(n, n, triplets(P)))];
  return systemOf(n, kept, hessian, kept ? [piece(tripletMap(kept, n, coupling))] : []);
}

/** Calls `visit(i, j, value)` for every term of K. */
export function eachTerm({ n, hessian, coupling }, d, visit) {
  const each = ({ row, col, map }, take) => {
    const { starts, indices, values } = map.entries();
    for (let i = 0; i < map.size; i++) {
      for (let e = starts[i]; e < starts[i + 1]; e++) take(row + i, col + indices[e], values[e]);
    }
  };
  for (const part of hessian) each(part, visit);
  for (const part of coupling) {
    each(part, (i, j, value) => {
      visit(n + i, j, value);
      visit(j, n + i, value);
    });
  }
  d.forEach((value, i) => visit(i, i, i < n ? value : -value));
}

/** The largest residual of K x = b, each relative to the sizes of the terms in its row. */
export function backwardError(system, d, x, b) {
  const residual = [...b];
  const sizes = b.map(Math.abs);
  eachTerm(system, d, (i, j, value) => {
    residual[i] -= value * x[j];
    sizes[i] += Math.abs(value * x[j]);
  });
  return residual.reduce((most, entry, i) => Math.max(most, Math.abs(entry) / sizes[i]), 0);
}

/** Factorises for the diagonal `d` and solves for `b`. */
export function solveWith(arena, factor, d, b) {
  const { core } = arena;
  const repaired = core.exports.factorise(factor.at, arena.doubles(d));
  const at = arena.doubles(b);
  core.exports.backsolve(factor.at, at);
  return { repaired, x: [...core.doubles(at, b.length)] };
}

/** The differences between neighbours on a square grid. */
export function gridSystem(side) {
  const triplets = [];
  let m = 0;
  for (let j = 0; j < side * side; j++) {
    if ((j + 1) % side) triplets.push([m, j, -1], [m++, j + 1, 1]);
    if (j + side < side * side) triplets.push([m, j, -1], [m++, j + side, 1]);
  }
  return systemOf(side * side, m, [], [piece(tripletMap(m, side * side, triplets))]);
}
