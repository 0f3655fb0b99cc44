import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { denseCosts, sparseCosts } from '../../src/ir/costs.js';
import { scalarMap } from '../../src/linear/build.js';
import { Arena, withArena } from '../../src/wasm/arena.js';
import { buildDense } from '../../src/wasm/factor/dense.js';
import { buildFactor } from '../../src/wasm/factor/index.js';
import { buildSparse } from '../../src/wasm/factor/sparse.js';
import { dot, largest, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { describeWithData } from '../shared.js';
import {
  backwardError,
  denseMap,
  eachTerm,
  gridSystem,
  piece,
  qpNames,
  qpSystem,
  solveWith,
  sparseMap,
  systemOf,
  tripletMap,
} from './systems.js';

const always = () => true;
const backends = {
  chosen: (arena, system) => buildFactor(arena, system, always),
  sparse: (arena, system) => buildSparse(arena, system, always),
  dense: (arena, system) => buildDense(arena, system, system.n, true, denseCosts(1, 1, true, true)),
};

const forSeeds = (numRuns, check) =>
  fc.assert(
    fc.property(fc.noBias(fc.noShrink(fc.nat())), (seed) => withArena((arena) => check(seeded(seed), arena))),
    { seed: 1, numRuns },
  );

const diagonalOf = (random, { n, m }, decades) =>
  Array.from({ length: n + m }, () => 10 ** (decades * (2 * random.uniform() - 1)));

const thinned = (random, rows, cols, density) =>
  random.matrix(rows, cols).map((row) => row.map((value) => (random.uniform() < density ? value : 0)));

function gram(matrix) {
  const columns = transposed(matrix);
  return columns.map((u) => columns.map((w) => dot(u, w)));
}

/** Pieces of every storage and density, which may overlap and may leave rows and columns empty. */
function randomSystem(random, most, curved = true) {
  const n = random.integer(1, most);
  const m = random.integer(0, 4) && random.integer(1, most);
  const stored = (matrix) => (random.integer(0, 2) ? sparseMap : denseMap)(matrix);
  const span = (size) => {
    const length = random.integer(0, 1) ? size : random.integer(1, size);
    return [random.integer(0, size - length), length];
  };
  const hessian = Array.from({ length: random.integer(0, 2) }, () => {
    const [at, size] = span(n);
    const map = curved ? stored(gram(thinned(random, size, size, random.uniform() ** 4))) : scalarMap(2, size);
    return piece(map, at, at);
  });
  const coupling = Array.from({ length: m && random.integer(0, 3) }, () => {
    const [row, rows] = span(m);
    const [col, cols] = span(n);
    return piece(stored(thinned(random, rows, cols, 1.2 * random.uniform() ** 3)), row, col);
  });
  return systemOf(n, m, hessian, coupling);
}

function expectSolves(arena, factor, system, random, d = diagonalOf(random, system, 1)) {
  const b = random.vector(d.length);
  const { repaired, x } = solveWith(arena, factor, d, b);
  expect(repaired).toBe(0);
  expect(backwardError(system, d, x, b)).toBeLessThan(1e-9);
}

describe.each(Object.entries(backends))('the %s backend', (_, build) => {
  it.each([
    [3, 100],
    [20, 200],
    [130, 40],
  ])('solves systems of up to %i variables, for one diagonal after another', (most, runs) => {
    forSeeds(runs, (random, arena) => {
      const system = randomSystem(random, most, random.uniform() < 0.6);
      const factor = build(arena, system);
      expectSolves(arena, factor, system, random);
      expectSolves(arena, factor, system, random);
    });
  });

  it('solves them when most of the diagonal has grown by one factor, as at a restart', () => {
    forSeeds(30, (random, arena) => {
      const system = randomSystem(random, 130, random.uniform() < 0.5);
      const factor = build(arena, system);
      let d = diagonalOf(random, system, 1);
      for (const share of [0, 0.1, 0, 0.6, 0.02, 0.1]) {
        d = d.map((entry) => entry * (random.uniform() < share ? 0.1 + random.uniform() : 1.7));
        expectSolves(arena, factor, system, random, d);
      }
    });
  });

  it('stays finite on dependent rows with diagonals from 1e-12 to 1e12', () => {
    forSeeds(100, (random, arena) => {
      const { n, m, hessian, coupling } = randomSystem(random, 70);
      const system = systemOf(n, 2 * m, hessian, [...coupling, ...coupling.map((p) => ({ ...p, row: p.row + m }))]);
      const d = Array.from({ length: n + 2 * m }, () => [1e-12, 1e-8, 1e-8, 1, 1e12][random.integer(0, 4)]);
      const { x } = solveWith(arena, build(arena, system), d, random.vector(d.length));
      expect(x.every(Number.isFinite)).toBe(true);
    });
  });

  it('keeps answers in proportion when the Hessian is indefinite by more than the diagonal makes up', () => {
    withArena((arena) => {
      const size = 200;
      const entry = (i, j) => Math.exp(-((i - j) ** 2) / 50) - (i === j ? 1e-6 : 0);
      const matrix = Array.from({ length: size }, (_, i) => Array.from({ length: size }, (_, j) => entry(i, j)));
      const factor = build(arena, systemOf(size, 0, [piece(denseMap(matrix))], []));
      const { repaired, x } = solveWith(arena, factor, new Array(size).fill(1e-9), seeded(8).vector(size));
      expect(repaired).toBeGreaterThan(0);
      expect(largest(x)).toBeLessThan(1e8);
    });
  });

  it('gives the same digits and repairs when rows and columns are scaled by powers of two', () => {
    let repairs = 0;
    forSeeds(100, (random, arena) => {
      const [n, m] = [random.integer(1, 30), random.integer(1, 30)];
      const matrix = thinned(random, m, n, 0.4);
      const d = Array.from({ length: n + m }, () => (random.uniform() < 0.5 ? 1e-10 : 1e8));
      const b = random.vector(n + m);
      const run = (s) => {
        const map = sparseMap(matrix.map((row, i) => row.map((value, j) => s[n + i] * value * s[j])));
        const factor = build(arena, systemOf(n, m, [], [piece(map)]));
        const scaled = (u, power) => u.map((value, j) => value * s[j] ** power);
        const { repaired, x } = solveWith(arena, factor, scaled(d, 2), scaled(b, 1));
        return { repaired, x: scaled(x, 1) };
      };
      const plain = run(d.map(() => 1));
      expect(run(d.map(() => 2 ** random.integer(-40, 40)))).toEqual(plain);
      repairs += plain.repaired;
    });
    expect(repairs).toBeGreaterThan(0);
  });

  it('reloads new values, and fewer entries', () => {
    forSeeds(40, (random, arena) => {
      const [n, m] = [random.integer(1, 50), random.integer(1, 50)];
      const matrix = thinned(random, m, n, random.uniform());
      const make = (values, h) => systemOf(n, m, [piece(scalarMap(h, n))], [piece(sparseMap(values))]);
      const first = make(matrix, 1);
      const factor = build(arena, first);
      const d = diagonalOf(random, first, 1);
      expectSolves(arena, factor, first, random, d);
      const next = make(
        matrix.map((row) => row.map((value) => value * random.integer(0, 3))),
        3,
      );
      expect(factor.reload(next)).toBe(true);
      expectSolves(arena, factor, next, random, d);
    });
  });
});

describe('the sparse backend', () => {
  it('takes an extra entry or refuses it, changing nothing', () => {
    const outcomes = new Set();
    forSeeds(150, (random, arena) => {
      const [n, m] = [random.integer(1, 40), random.integer(1, 40)];
      const coupling = [piece(sparseMap(thinned(random, m, n, random.uniform() ** 2)))];
      const system = systemOf(n, m, [], coupling);
      const factor = backends.sparse(arena, system);
      const extra = piece(scalarMap(5, 1), random.integer(0, m - 1), random.integer(0, n - 1));
      const next = systemOf(n, m, [], [...coupling, extra]);
      const taken = factor.reload(next);
      outcomes.add(taken);
      expectSolves(arena, factor, taken ? next : system, random);
    });
    expect(outcomes.size).toBe(2);
  });

  it('orders a grid with little fill', () => {
    withArena((arena) => {
      const system = gridSystem(100);
      const factor = buildFactor(arena, system, always);
      // Fill takes less than half the 8e6 bytes of a banded factor.
      expect(factor.costs.bytes - sparseCosts(system.n + system.m, 2 * system.m).bytes).toBeLessThan(4e6);
      expectSolves(arena, factor, system, seeded(1));
    });
  });

  it('puts dense rows last', () => {
    withArena((arena) => {
      const random = seeded(2);
      const n = 20000;
      const system = systemOf(n, n + 3, [], [piece(denseMap(random.matrix(3, n))), piece(scalarMap(1, n), 3)]);
      const factor = buildFactor(arena, system, always);
      expect(factor.costs.bytes).toBeLessThan(1000 * n);
      expectSolves(arena, factor, system, random);
    });
  });

  it.each([1, 0.6])('solves with a matrix of density %d beside an identity', (density) => {
    withArena((arena) => {
      const random = seeded(3);
      const coupling = [piece(sparseMap(thinned(random, 501, 53, density))), piece(scalarMap(-1, 501), 0, 53)];
      const system = systemOf(554, 501, [], coupling);
      const factor = buildFactor(arena, system, always);
      expect(factor.kind).toBe('sparse');
      expectSolves(arena, factor, system, random);
    });
  });
});

describe('the dense backend', () => {
  it.each([
    [569, 31],
    [101, 300],
  ])('is chosen for %i × %i data, and follows weights that change together or apart', (m, n) => {
    withArena((arena) => {
      const random = seeded(4);
      const ones = Array.from({ length: m }, () => [1]);
      const system = systemOf(n, m, [], [piece(denseMap(random.matrix(m, n - 1))), piece(denseMap(ones), 0, n - 1)]);
      const factor = buildFactor(arena, system, always);
      expect(factor.kind).toBe('dense');
      const d = diagonalOf(random, system, 1);
      const changes = [() => 1, (j) => (j < n ? 3 : 1 / 7), (j) => (j === 1 || j === n + 1 ? 1.001 : 1)];
      for (const change of changes) {
        const changed = d.map((value, j) => value * change(j));
        expectSolves(arena, factor, system, random, changed);
      }
    });
  });

  it('refuses to reload a Hessian that is no longer diagonal', () => {
    withArena((arena) => {
      const random = seeded(5);
      const system = systemOf(9, 4, [piece(scalarMap(1, 9))], [piece(denseMap(random.matrix(4, 9)))]);
      const factor = buildFactor(arena, system, always);
      expect(factor.reload({ ...system, hessian: [piece(denseMap(gram(random.matrix(9, 9))))] })).toBe(false);
      expectSolves(arena, factor, system, random);
    });
  });

  it('solves with a skew Hessian, also where the diagonal is too small to pivot on', () => {
    forSeeds(60, (random, arena) => {
      const { n, m, hessian, coupling } = randomSystem(random, 60);
      const square = random.matrix(n, n);
      const skew = square.map((row, i) => row.map((value, j) => value - square[j][i]));
      const system = systemOf(n, m, [piece(denseMap(skew)), ...hessian], coupling, false);
      const factor = buildFactor(arena, system, always);
      expectSolves(arena, factor, system, random);
      const small = Array.from({ length: n + m }, (_, j) => (j < n ? 1e-9 : 1));
      expectSolves(arena, factor, system, random, small);
    });
  });
});

describe('a refusal', () => {
  const system = gridSystem(150);
  const { costs } = withArena((arena) => buildFactor(arena, system, always));

  it.each([
    ['time', Infinity, (estimate) => estimate.factorise < 0.9 * costs.factorise],
    ['memory', 0.9 * costs.bytes, always],
  ])('for %s leaves nothing allocated', (_, limit, affordable) => {
    const arena = new Arena(undefined, { limit, used: 0 });
    const before = arena.core.heap.used;
    expect(buildFactor(arena, system, affordable)).toBeUndefined();
    expect(arena.core.heap.used).toBe(before);
  });

  it('asks for no entries when the sizes are enough', () => {
    const map = { size: 8e6, cols: 4e6, cost: 16e6, entries: () => expect.unreachable() };
    const huge = systemOf(4e6, 8e6, [], [piece(map)]);
    expect(withArena((arena) => buildFactor(arena, huge, ({ factorise }) => factorise < 1e8))).toBeUndefined();
  });

  it('comes before the ordering has finished', () => {
    const random = seeded(6);
    const size = 5000;
    const triplets = Array.from({ length: 10 * size }, (_, e) => [
      e % size,
      10 * random.integer(0, 499) + ~~(e / size),
      1,
    ]);
    const expander = systemOf(size, size, [], [piece(tripletMap(size, size, triplets))]);
    let last;
    const refuse = (estimate) => (last = estimate.factorise) < 1e7;
    expect(withArena((arena) => buildFactor(arena, expander, refuse))).toBeUndefined();
    expect(last).toBeLessThan(1e8);
  });
});

describeWithData('qp', 'the reference QPs', () => {
  it.each(qpNames())('%s', (name) => {
    withArena((arena) => {
      const random = seeded(7);
      const system = qpSystem(name);
      const factor = buildFactor(arena, system, always);
      // A diagonal in proportion to the rows, as after equilibration.
      const d = new Array(system.n + system.m).fill(1);
      eachTerm(system, [], (i, _, value) => (d[i] = Math.max(d[i], Math.abs(value))));
      expectSolves(arena, factor, system, random, d);
      const extreme = d.map((value) => value * [1e-8, 1, 1e8][random.integer(0, 2)]);
      expect(solveWith(arena, factor, extreme, random.vector(d.length)).x.every(Number.isFinite)).toBe(true);
    });
  });
});
