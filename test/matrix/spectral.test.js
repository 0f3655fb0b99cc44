/** Matrix functions against matrices that are built from known values and vectors. */
import * as s from 'saddleform';
import { describe, expect, it } from 'vitest';
import { dot } from '../algebra.js';
import { seeded } from '../random.js';

const random = seeded(5);
const list = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const peak = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

/** `count` orthonormal rows: those of the identity, after some random reflections. */
function orthonormal(count, size, reflections) {
  const rows = list(count, (i) => list(size, (j) => +(i === j)));
  for (let k = 0; k < reflections; k++) {
    const u = random.vector(size);
    for (const row of rows) {
      const factor = (2 * dot(row, u)) / dot(u, u);
      for (let j = 0; j < size; j++) row[j] -= factor * u[j];
    }
  }
  return rows;
}

/** Σ value·left·rightᵀ, by rows. */
function assemble(values, left, right) {
  const [rows, cols] = [left[0].length, right[0].length];
  const out = new Float64Array(rows * cols);
  values.forEach((value, k) => {
    for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) out[i * cols + j] += value * left[k][i] * right[k][j];
  });
  return out;
}

const expectClose = (found, wanted, unit) =>
  expect(peak(found.map((value, i) => value - wanted[i])) / unit).toBeLessThan(2e-14);

const spectra = {
  spread: () => random.normal(),
  repeated: (i) => [1, -1, 0.5][i % 3],
  clustered: (i) => (i % 2 ? 1 : -0.7) + 1e-14 * random.normal(),
  graded: (i) => (-0.1) ** i,
  'low rank': (i) => (i < 2 ? 1 - 3 * i : 0),
  'nearly definite': (i) => (i === 1 ? -0.3 : 1 + random.uniform()),
  zero: () => 0,
};

describe.each(Object.entries(spectra))('a %s spectrum', (_, valueAt) => {
  it('is projected on the semidefinite cone, at any scale', () => {
    for (const n of [1, 2, 3, 7, 8, 9, 53]) {
      for (const unit of [1, 1e-290, 1e290]) {
        const values = list(n, (i) => unit * valueAt(i));
        const vectors = orthonormal(n, n, random.integer(0, 2) ? n : 1);
        const cone = s.psdCone({ shape: [n, n] });
        const found = s.prox(cone, assemble(values, vectors, vectors), 1);
        const images = values.map((value) => (Math.abs(value) < 1e-13 * unit ? 0 : Math.max(value, 0)));
        expect(peak(assemble(images, vectors, vectors).map((value, i) => value - found[i])) / unit).toBeLessThan(3e-13);
        expect(s.evaluate(cone, found)).toBe(0);
      }
    }
  });

  it('has the prox of the log determinant', () => {
    for (const n of [2, 5, 37]) {
      const values = list(n, valueAt);
      const vectors = orthonormal(n, n, n);
      const images = values.map((value) => (value + Math.sqrt(value * value + 2)) / 2);
      const found = s.prox(s.negativeLogDet({ shape: [n, n] }), assemble(values, vectors, vectors), 0.5);
      expectClose(found, assemble(images, vectors, vectors), 2);
    }
  });

  it('has its singular values summed and shrunk, in any shape', () => {
    for (const shape of [
      [1, 1],
      [1, 6],
      [6, 1],
      [2, 2],
      [3, 3],
      [9, 4],
      [10, 61],
      [50, 50],
    ]) {
      for (const [unit, threshold] of [
        [1, 0.6],
        [1, 1e-9],
        [1e-290, 0.1],
        [1e290, 1e-3],
      ]) {
        const count = Math.min(...shape);
        const values = list(count, (i) => unit * Math.abs(valueAt(i)));
        const [left, right] = shape.map((size) => orthonormal(count, size, random.integer(0, 2) ? count : 0));
        const matrix = assemble(values, left, right);
        const images = values.map((value) => Math.max(value - unit * threshold, 0));
        expectClose(
          s.prox(s.nuclearNorm({ shape }), matrix, unit * threshold),
          assemble(images, left, right),
          2 * unit,
        );
        expectClose([s.evaluate(s.nuclearNorm({ shape }), matrix)], [values.reduce((a, b) => a + b)], count * unit);
      }
    }
  });
});

describe('banded matrices with zeros and entries of many sizes', () => {
  const entry = () => [0, 1, 1, -1, 1e-8, 1e-16, 1e-30, random.normal()][random.integer(0, 7)];

  it('have the singular values that the eigenvalues of [0 A; Aᵀ 0] give', () => {
    for (let trial = 0; trial < 600; trial++) {
      const n = random.integer(2, 14);
      const a = list(n, (i) => list(n, (j) => (j === i || j === i + 1 ? entry() : 0)));
      const joined = list(2 * n, (i) => list(2 * n, (j) => (i < n === j < n ? 0 : i < n ? a[i][j - n] : a[j][i - n])));
      const shifted = joined.flatMap((row, i) => row.map((value, j) => value - 0.3 * +(i === j)));
      const projected = s.prox(s.psdCone({ shape: [2 * n, 2 * n] }), shifted, 1);
      const corner = list(n * n, (k) => 2 * projected[2 * n * Math.floor(k / n) + n + (k % n)]);
      expectClose(s.prox(s.nuclearNorm({ shape: [n, n] }), a.flat(), 0.3), corner, 4);
    }
  });
});
