/** Every operator's structure and derivatives, held to its kernel. */
import * as s from 'saddleform';
import { describe, expect, it } from 'vitest';
import { Product } from '../../build/bindings.ts';
import { expand } from '../../src/inclusion/expand.ts';
import { blocksOf } from '../../src/inclusion/inclusion.ts';
import { lower } from '../../src/inclusion/lower.ts';
import { entryOf, toVector } from '../../src/ir/each.ts';
import { bindMap } from '../../src/linear/bind.ts';
import { groupNormOf } from '../../src/operators/functions/groups.ts';
import { squaredOf } from '../../src/operators/functions/squared.ts';
import { searchedSublevel } from '../../src/operators/rules/sublevel.ts';
import { decompose } from '../../src/operators/structure/decompose.ts';
import { checkOptions } from '../../src/solver/options.ts';
import { Session } from '../../src/solver/session.ts';
import { complete } from '../../src/solver/task.ts';
import { Watch } from '../../src/solver/watch.ts';
import { Arena } from '../../src/wasm/arena.ts';
import { applyMap } from '../../src/wasm/product.ts';
import { distance, dot, largest, minus, plus, scaled, times, transposed } from '../algebra.js';
import { seeded } from '../random.js';
import { derive, kernelOf, resolve, valueOf } from './kernels.js';
import { table } from './table.js';
import { total } from './twins.js';

const kindOf = (op) => op.structure?.()?.kind;
const isBasic = (op) => ['piecewise', 'cones'].includes(kindOf(op));

/** The prox from the pieces alone: it lies on the first piece whose own root is not beyond its end. */
function piecewiseProx({ breaks, pieces }, u, j) {
  const ends = breaks.map((at) => entryOf(at, j));
  expect(ends).toEqual(ends.toSorted((a, b) => a - b));
  for (const [k, piece] of pieces.entries()) {
    const [level, curvature, centre] = [piece.level, piece.curvature, piece.centre].map((each) => entryOf(each, j));
    expect([level, curvature, centre].every(Number.isFinite) && curvature >= 0).toBe(true);
    const root = (u - level + curvature * centre) / (1 + curvature);
    if (root <= ends[k + 1]) return Math.max(root, ends[k]);
  }
  return ends.at(-1);
}

/** op(x), or op(matrix·x − offset), with ½‖x − centre‖² as a forward operator. */
function proximalProblem(op, centre, matrix, offset) {
  const { size } = op;
  const summands = [{ op, field: 'fn' }];
  const links = matrix && [{ variable: 0, map: bindMap(matrix, 'of', size, size) }];
  const inclusion = lower(
    {
      variables: [{ name: 'x', size, summands: matrix ? [] : summands }],
      couplings: matrix ? [{ name: 'c', size, links, minus: Float64Array.from(offset), summands }] : [],
    },
    false,
  );
  inclusion.primals[0].forwards.push({ op: squaredOf(size, 1, Float64Array.from(centre)), cocoercive: true });
  return inclusion;
}

/** The largest error of a pair in the graphs of the resolvents, the rows' values and the balance of multipliers. */
function kktError(inclusion, { primal, dual }, forwardValue) {
  const part = (flat, { offset, size }) => flat.slice(offset, offset + size);
  const balance = inclusion.primals.map((block) =>
    minus(part(dual, block), block.constant ?? Array(block.size).fill(0)),
  );
  balance[0] = plus(balance[0], forwardValue);
  const errors = blocksOf(inclusion).map((block) => {
    const [value, multiplier] = [part(primal, block), part(dual, block)];
    const { resolvent, links, constant } = block;
    let rows = block.part === 'v' && scaled(-1, constant ?? Array(block.size).fill(0));
    for (const { primal: variable, map } of links) {
      rows = plus(rows, applyMap(map, Product.Apply, part(primal, variable)));
      balance[variable.index] = plus(balance[variable.index], applyMap(map, Product.Adjoint, multiplier));
    }
    const moved = plus(value, multiplier);
    return Math.max(distance(resolvent ? resolve(resolvent, moved) : moved, value), rows ? distance(rows, value) : 0);
  });
  return Math.max(...errors, ...balance.flat().map(Math.abs));
}

function solved(inclusion) {
  const arena = new Arena();
  try {
    const settings = checkOptions({ maxIterations: 20_000 });
    const session = new Session(arena, inclusion, settings, { point: new Float64Array(inclusion.n + inclusion.m) });
    complete(session.run(new Watch(settings), 1e-8));
    return session.position().point;
  } finally {
    arena.release();
  }
}

const hasLifts = (op) => {
  const structure = op.structure();
  if (structure.kind === 'parts') return structure.parts.every(hasLifts);
  return structure.kind !== 'lifted' || (structure.lift && structure.terms.every((term) => hasLifts(term.op)));
};

const kernels = table.filter(({ needsSolve }) => !needsSolve);
/** Some functions' sublevel sets, at a level above the least value, and the norm of several planes. */
const internal = [
  ...kernels
    .filter(({ name }) =>
      /^(translate of squaredL2|huber|hinge|logSumExp|poisson|separableSum of box|tilt of l2)$/.test(name),
    )
    .map((entry) => ({
      ...entry,
      name: `sublevel set of ${entry.name}`,
      wrap: (op) => searchedSublevel(op, valueOf(op, resolve(op, Array(op.size).fill(0.5))) + 0.2),
    })),
  ...[false, true].map((ball) => ({
    name: `planes${ball ? ' of balls' : ''}`,
    sizes: [3, 9, 12],
    make: () => ({ fn: s.l1() }),
    wrap: ({ size }) => groupNormOf(3, size, 1.5, [3], ball),
  })),
];

describe.each([...kernels, ...internal])('$name', ({ name, make, sizes, wrap = (op) => op }) => {
  const cases = function* (chosen) {
    for (const size of chosen) {
      const random = seeded(size + name.length);
      yield { op: wrap(kernelOf(make(random, size).fn, size)), random, size };
    }
  };
  const [{ op: sample }] = cases(sizes.slice(-1));
  // A matrix is never a resolvent of an inclusion.
  if (sample.preferForward) return it('is applied forward', () => expect(sample.forward).toBe(true));

  if (sample.curved)
    it('is curved, as it says', () => expect(decompose(sample, (op) => kindOf(op) === 'piecewise')).toBeUndefined());

  if (kindOf(sample) === 'piecewise')
    it('has the prox of its pieces', () => {
      for (const { op, random, size } of cases(sizes)) {
        for (const scale of [0.3, 1, 3, 10]) {
          const u = scaled(scale, random.vector(size));
          const found = u.map((entry, j) => piecewiseProx(op.structure(), entry, j));
          expect(distance(found, resolve(op, u))).toBeLessThan(1e-11);
        }
      }
    });
  else if (kindOf(sample) !== 'cones' && !sample.affine)
    it('expands to a problem with the same solution, on a variable and on rows', () => {
      for (const { op, random, size } of cases([sizes[0], sizes.at(-2) ?? sizes[0]])) {
        const u = scaled(2, random.vector(size));
        const p = resolve(op, u);
        const g = minus(u, p);
        const matrix = Array.from({ length: size }, (_, i) =>
          random.vector(size).map((x, j) => x / size + 2 * (i === j)),
        );
        const x = random.vector(size);
        for (const [inclusion, primal, dual, push] of [
          [proximalProblem(op, u), p, g, g],
          [
            proximalProblem(op, plus(x, times(transposed(matrix), g)), matrix, minus(times(matrix, x), p)),
            [...x, ...p],
            [...Array(size).fill(0), ...g],
            times(transposed(matrix), g),
          ],
        ]) {
          const expansion = expand(inclusion, isBasic);
          expect(blocksOf(expansion.inclusion).every(({ resolvent }) => !resolvent || isBasic(resolvent))).toBe(true);
          if (!expansion.duals) continue;
          if (!hasLifts(op)) {
            expect(distance(solved(expansion.inclusion).slice(0, size), primal.slice(0, size))).toBeLessThan(1e-5);
            continue;
          }
          const pairs = expansion.expand({ primal: Float64Array.from(primal), dual: Float64Array.from(dual) });
          expect(kktError(expansion.inclusion, pairs, scaled(-1, push))).toBeLessThan(1e-9);
          const { map, shift } = expansion.duals;
          expect(distance(plus(applyMap(map, Product.Apply, pairs.dual), shift), dual)).toBeLessThan(1e-9);
        }
      }
    });
  else it('is basic', () => expect(isBasic(sample) || !!sample.affine).toBe(true));
});

const differentiable = table.filter(
  ({ needsSolve, make, sizes }) => !needsSolve && kernelOf(make(seeded(1), sizes.at(-1)).fn, sizes.at(-1)).derivatives,
);

describe.each(differentiable)('$name', ({ make, sizes }) => {
  it('has the derivatives of its value and prox', () => {
    for (const size of sizes) {
      const random = seeded(size);
      const op = kernelOf(make(random, size).fn, size);
      if (!op.derivatives) continue;
      const u = scaled(2, random.vector(size));
      const p = resolve(op, u);
      const { group, lower } = op.derivatives;
      if (lower !== undefined) {
        expect(derive(op, toVector(lower, size)).value).toBe(Infinity);
        if (p.some((x, j) => x < entryOf(lower, j) + 1e-4)) continue;
      }
      const { value, gradient, curvature } = derive(op, p);
      expect(value).toBeCloseTo(valueOf(op, p), 10);
      expect(distance(gradient, minus(u, p))).toBeLessThan(1e-10);
      const move = scaled(1e-8, random.vector(size));
      const change = minus(derive(op, plus(p, move)).gradient, derive(op, minus(p, move)).gradient);
      const product = curvature.map((c, j) => {
        const within = (values) => values.slice(j - (j % group), j - (j % group) + group);
        const mean = group > 1 ? dot(within(curvature), within(move)) / total(within(curvature), (x) => x) : 0;
        return 2 * c * (move[j] - mean);
      });
      expect(distance(change, product)).toBeLessThan(1e-13 * (1 + largest(curvature)) ** 2);
    }
  });
});

describe('expand', () => {
  const onVariable = (fn, size) => proximalProblem(kernelOf(fn, size), Array(size).fill(0));

  it('returns an inclusion that is accepted as it is, and nothing for one that cannot be taken apart', () => {
    const inclusion = onVariable(s.l1(), 3);
    expect(expand(inclusion, isBasic).inclusion).toBe(inclusion);
    expect(expand(onVariable(s.proximable({ prox: () => {} }), 3), isBasic)).toBeUndefined();
  });

  it('joins parts of one kind, and keeps bounds on the variable', () => {
    const kinds = [s.nonnegative(), s.secondOrderCone(), s.exponentialCone(), s.simplex()];
    const parts = Array.from({ length: 400 }, (_, k) => ({ fn: kinds[k % 4], size: 3 }));
    const { primals, duals } = expand(onVariable(s.separableSum(...parts), 1200), isBasic).inclusion;
    expect(primals.map(({ resolvent }) => resolvent.bounds.lower.filter((bound) => bound === 0).length)).toEqual([600]);
    expect(duals.map(({ size }) => size)).toEqual([300, 300, 100]);
  });

  it('leaves a dense map as it is', () => {
    const inclusion = proximalProblem(
      kernelOf(s.linf(), 2),
      [0, 0],
      [
        [1, 2],
        [3, 4],
      ],
      [1, 1],
    );
    const { duals } = expand(inclusion, isBasic).inclusion;
    for (const { links } of duals) expect(links[0].map).toBe(inclusion.duals[0].links[0].map);
  });
});
