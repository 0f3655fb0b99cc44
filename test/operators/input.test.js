import fc from 'fast-check';
import * as s from 'saddleform';
import { expect, it } from 'vitest';
import { seeded } from '../random.js';
import { bind, evaluate, kernelOf } from './kernels.js';
import { table } from './table.js';

const chain = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, s.l1());
const band = (size, off) =>
  Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (_, j) => (i === j ? 1 : Math.abs(i - j) === 1 ? off : 0)),
  );

it.each([
  ['l1.weight', () => s.l1({ weight: -1 })],
  ['l1.wieght', () => s.l1({ wieght: 1 })],
  ['fn.weight', () => bind(s.l1({ weight: [1, 2] }), 3)],
  ['linear.coefficients[1]', () => s.linear({ coefficients: [1, NaN] })],
  ['linear', () => s.linear()],
  ['box.upper[1]', () => s.box({ lower: 1, upper: [2, 0] })],
  ['box.lower', () => s.box({ lower: Infinity })],
  ['slab.upper', () => s.slab({ normal: [1], lower: 2, upper: 1 })],
  ['halfSpace.normal', () => s.halfSpace({ normal: [0, 0] })],
  ['fn.total', () => bind(s.cappedSimplex({ total: 4 }), 3)],
  ['sortedL1.weights[1]', () => s.sortedL1({ weights: [1, 2] })],
  ['power.exponent', () => s.power({ exponent: 0.5 })],
  ['power.oneSided', () => s.power({ exponent: 2, oneSided: 'yes' })],
  ['fn.groups[0][1]', () => bind(s.groupL2({ groups: [[0, 3]] }), 3)],
  ['groupL2.groups[0][1]', () => s.groupL2({ groups: [[1, 1]] })],
  ['fn.groups', () => bind(s.groupL2({ groups: 2 }), 3)],
  ['fn.shape', () => bind(s.totalVariation({ shape: [16384, 16384] }), 4)],
  ['psdCone.shape', () => s.psdCone({ shape: [2, 3] })],
  ['nuclearNorm.shape', () => s.nuclearNorm({ shape: [2000, 2000] })],
  ['fn', () => bind(s.exponentialCone(), 4)],
  ['fn', () => bind(s.rotatedCone(), 1)],
  [
    'fn.target[0]',
    () =>
      kernelOf(
        s.affineSubspace({
          matrix: [
            [1, 1],
            [2, 2],
          ],
          target: [1, 3],
        }),
        2,
      ),
  ],
  ['fn.target[0]', () => kernelOf(s.affineSubspace({ matrix: [[0, 0]], target: [1] }), 2)],
  [
    'fn.matrix',
    () =>
      bind(
        s.quadratic({
          matrix: [
            [2, 1],
            [0, 2],
          ],
        }),
        2,
      ),
  ],
  ['fn.matrix', () => bind(s.quadratic({ matrix: band(10, 0.6) }), 10)],
  ['fn.matrix', () => bind(s.quadratic({ matrix: band(200, 1.1) }), 200)],
  ['fn.matrix', () => bind(s.affine({ matrix: -1 }), 2)],
  [
    'fn.matrix',
    () =>
      bind(
        s.affine({
          matrix: [
            [1e6, 0],
            [0, -1],
          ],
        }),
        2,
      ),
  ],
  ['forward.apply', () => s.forward({ apply: 3 })],
  ['fn.value', () => evaluate(s.smooth({ gradient() {}, value() {} }), [1])],
  ['fn.operator', () => bind(s.inverse(s.forward({ apply() {} })), 2)],
  ['fn.set', () => bind(s.distance({ set: s.l1() }), 2)],
  ['scale.factor', () => s.scale(s.l1(), 0)],
  ['sum.parts', () => s.sum()],
  ['sum.parts[1]', () => s.sum(s.l1(), s.l1)],
  ['fn.parts', () => bind(s.separableSum({ fn: s.l1(), size: 2 ** 27 }), 2)],
  ['fn', () => bind({ kind: '__proto__', parameters: {} }, 2)],
])('names %s', (field, attempt) => {
  expect(attempt).toThrow(expect.objectContaining({ name: 'InputError', field }));
});

it('refuses operators that are nested too deep, or that unfold into too many', () => {
  expect(() => chain(40, (fn) => s.conjugate(fn))).toThrow(/nested at most 32 deep/);
  expect(() => bind(s.sum(...Array(999).fill(s.linear({ coefficients: 1 }))), 1e7)).toThrow(/coordinates in all/);
  expect(() => chain(30, (fn) => s.sum(fn, fn))).toThrow(/at most 100000 operators/);
});

it('either accepts a corrupted parameter or throws an InputError', () => {
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.double(), fc.array(fc.integer({ min: -1, max: 9 })));
  const property = fc.property(fc.constantFrom(...table), fc.nat(), junk, ({ make, sizes }, pick, value) => {
    const size = sizes[pick % sizes.length];
    const { kind, parameters } = make(seeded(pick), size).fn;
    const names = Object.keys(parameters);
    try {
      expect(bind({ kind, parameters: { ...parameters, [names[pick % names.length]]: value } }, size).size).toBe(size);
    } catch (error) {
      expect(error).toBeInstanceOf(s.InputError);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
