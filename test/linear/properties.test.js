import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Product } from '../../build/bindings.js';
import { bindMap } from '../../src/linear/bind.js';
import { restrictColumns, restrictRows } from '../../src/linear/build.js';
import { applyAdjoint, applyMap } from '../../src/linear/index.js';
import { withArena } from '../../src/wasm/arena.js';
import { install } from '../../src/wasm/install.js';
import { applyMap as product } from '../../src/wasm/product.js';
import { distance, dot, largest, plus, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { explicit, implicit, range, table } from './twins.js';

const close = (found, wanted) => expect(distance(found, wanted)).toBeLessThanOrEqual(1e-12 * (1 + largest(wanted)));
const squared = (matrix) => matrix.map((row) => row.map((entry) => entry ** 2));
const withZeros = (random, size) => random.vector(size).map((entry) => (random.uniform() < 0.4 ? 0 : entry));

function forAll(name, make, check) {
  const property = fc.property(fc.noBias(fc.nat()), (seed) => {
    const random = seeded(seed);
    const { map, matrix } = make(random);
    const [rows, cols] = [matrix.length, matrix[0].length];
    const bound = seed % 2 ? bindMap(map, 'M', rows) : bindMap(map, 'M', undefined, cols);
    check({ random, map, bound, matrix, rows, cols });
  });
  fc.assert(property, {
    seed: 1,
    numRuns: /large|tiles/.test(name) ? 3 : /tree/.test(name) ? 150 : 25,
    endOnFailure: true,
  });
}

/** Runs `call` on an output that starts as `start`, with sentinels on both sides of both vectors. */
function guarded(bound, u, start, call) {
  return withArena((arena) => {
    const at = install(arena, bound);
    const input = arena.doubles([NaN, ...u, NaN]) + 8;
    const output = arena.doubles([7, ...start, 7]);
    call(arena.core.exports, at, output + 8, input);
    const result = Array.from(arena.core.doubles(output, start.length + 2));
    expect([result.shift(), result.pop()]).toEqual([7, 7]);
    return result;
  });
}

function expectEntries({ entries, size, cols, cost }, matrix) {
  const { starts, indices, values } = entries();
  const found = table(size, cols, () => 0);
  expect([starts.length, starts[0], starts[size], values.length]).toEqual([
    size + 1,
    0,
    indices.length,
    indices.length,
  ]);
  expect(indices.length).toBeLessThanOrEqual(cost);
  found.forEach((row, i) => {
    const columns = indices.subarray(starts[i], starts[i + 1]);
    expect(columns.every((j, k) => j < cols && j > (columns[k - 1] ?? -1))).toBe(true);
    columns.forEach((j, k) => (row[j] = values[starts[i] + k]));
  });
  close(found.flat(), matrix.flat());
}

describe.each(Object.entries({ ...explicit, ...implicit }))('%s', (name, make) => {
  it('multiplies like its matrix, and satisfies the adjoint identity', () =>
    forAll(name, make, ({ random, map, matrix, rows, cols }) => {
      const [u, v] = [withZeros(random, cols), withZeros(random, rows)];
      const [image, back] = [applyMap(map, u), applyAdjoint(map, v)];
      close(image, times(matrix, u));
      close(back, times(transposed(matrix), v));
      expect(dot(image, v)).toBeCloseTo(dot(u, back), 10);
    }));

  it('adds to its output, stays inside its vectors, and gives the same bits in parts', () =>
    forAll(name, make, ({ random, bound, rows, cols }) => {
      for (const kind of Object.values(Product)) {
        const [inputs, outputs] = kind % 2 ? [rows, cols] : [cols, rows];
        const [u, start] = [withZeros(random, inputs).map(Math.abs), random.vector(outputs)];
        const whole = guarded(bound, u, start, (wasm, ...where) => wasm.multiply(kind, ...where));
        close(whole, plus(start, product(bound, kind, u)));
        const parts = random.integer(1, 4);
        const inParts = (wasm, ...where) =>
          range(parts).forEach((part) => wasm.multiplyPart(kind, ...where, parts - 1 - part, parts));
        expect(guarded(bound, u, start, inParts)).toEqual(whole);
      }
    }));
});

describe.each(Object.entries(explicit))('%s', (name, make) => {
  it('has the entries and the squares of its matrix', () =>
    forAll(name, make, ({ random, bound, matrix, rows, cols }) => {
      expectEntries(bound, matrix);
      const [u, v] = [cols, rows].map((size) => withZeros(random, size).map(Math.abs));
      close(product(bound, Product.Squares, u), times(squared(matrix), u));
      close(product(bound, Product.AdjointSquares, v), times(transposed(squared(matrix)), v));
      if (!bound.writeDense) return;
      const target = new Float64Array(rows * (cols + 1)).fill(7);
      bound.writeDense(target, cols + 1);
      close(
        target,
        matrix.flatMap((row) => [...row, 7]),
      );
    }));

  it('can be cut down to some columns and rows', () =>
    forAll(name, make, ({ random, bound, matrix, rows, cols }) => {
      const indices = Int32Array.from(range(random.integer(1, cols + 1)), () => random.integer(0, cols - 1));
      const from = random.integer(0, rows - 1);
      const to = random.integer(from + 1, rows);
      const wanted = matrix.slice(from, to).map((row) => Array.from(indices, (j) => row[j]));
      const twice = restrictColumns(
        restrictColumns(bound, indices.toReversed()),
        Int32Array.from(range(indices.length).reverse()),
      );
      for (const part of [restrictRows(twice, from, to), restrictColumns(restrictRows(bound, from, to), indices)]) {
        expectEntries(part, wanted);
        const u = random.vector(indices.length);
        close(product(part, Product.Apply, u), times(wanted, u));
      }
    }));
});
