/** A short document can claim any size. Under `memoryLimit` it is refused before JavaScript makes room for the claim. */
import * as saddleform from 'saddleform';
import { afterEach, expect, test, vi } from 'vitest';
import { linesOf } from './stored.js';

const SIDE = 2 ** 13;
const VAST = SIDE ** 2;
const memoryLimit = 2 ** 22;

afterEach(() => vi.unstubAllGlobals());

function expectRefusal(solver, problem, message = /too large.*memoryLimit/) {
  const opened = saddleform.deserialize(saddleform.serialize(problem));
  let bytes = 0;
  const construct = (Type, args) => {
    if (typeof args[0] === 'number') bytes += args[0] * Type.BYTES_PER_ELEMENT;
    if (bytes > 4 * memoryLimit) throw new Error(`${bytes} bytes were allocated`);
    return new Type(...args);
  };
  for (const Type of [Float64Array, Int32Array, Uint8Array]) vi.stubGlobal(Type.name, new Proxy(Type, { construct }));
  for (const entry of [solver, 'createSolver']) {
    bytes = 0;
    expect(() => saddleform[entry](opened, { memoryLimit, maxIterations: 1 })).toThrow(message);
  }
}

const SIZED = { shape: [SIDE, SIDE], size: VAST / 2, matrix: 1, dimension: 4, groups: [[0, 1]], target: undefined };

/** A stored operator, made to fit a vast variable. */
function enlarged(value, key) {
  if (key in SIZED) return SIZED[key];
  if (typeof value !== 'object') return value;
  if ('length' in value) return typeof value[0] === 'number' ? 1 : value.map((part) => enlarged(part));
  return Object.fromEntries(Object.entries(value).map(([name, member]) => [name, enlarged(member, name)]));
}

const operators = linesOf('operators').map((line) => saddleform.deserialize(line));

test.each(operators)('$name on a vast variable', ({ name, problem }) => {
  const monotone = enlarged(problem.terms?.[0].fn ?? problem.variables.x.monotone);
  // Some limit their size themselves, or need a number for each coordinate.
  const ownLimit = /^(sortedL1|halfSpace|slab|nuclear.*|negativeLogDet|(psd|exponential|power)Cone)$/.test(name);
  expectRefusal('solve', { variables: { x: { size: VAST, monotone } } }, ownLimit ? saddleform.InputError : undefined);
});

const part = (kind, parameters = {}) => ({ kind, parameters });
const sparse = (rows, cols) => part('sparse', { shape: [rows, cols], rows: [0], cols: [0], values: [1] });
const through = (map) => part('compose', { maps: [sparse(1, VAST), map, sparse(VAST, 1)] });
const repeating = { data: [1], shape: [SIDE, SIDE], stride: [0, 0], offset: 0 };
const blur = part('convolution', { shape: [20_000], kernel: Array(201).fill(1) });
const identity = part('affine', { matrix: 1 });
const term = (size, fn, x = 1) => ({ variables: { x: size }, terms: [{ fn, of: { x } }] });
const quadratic = (matrix) => part('quadratic', { matrix });

test.each([
  ['minimize', 'a bare variable', { variables: { x: 2 ** 28 }, terms: [] }],
  ['minimize', 'a tall map', term(1, quadratic(1), sparse(VAST, 1))],
  ['minimize', 'a stack', term(1000, part('l1'), part('vstack', { maps: Array(5000).fill(1) }))],
  ['minimize', 'a vast vector between maps', term(1, quadratic(through(2)))],
  ['minimize', 'a vast transform between maps', term(1, part('l1'), through(part('wavelet', { shape: [SIDE, SIDE] })))],
  ['minimize', 'a tall least squares', term(1, part('leastSquares', { matrix: sparse(VAST, 1) }))],
  ['minimize', 'a tall subspace', term(1, part('affineSubspace', { matrix: sparse(VAST, 1) }))],
  ['minimize', 'a matrix that repeats one entry', term(SIDE, quadratic(repeating))],
  ['minimize', 'the entries of a convolution', term(20_000, quadratic(blur))],
  ['minimize', 'many small parts', term(10_000, part('sum', { parts: Array(2000).fill(quadratic(1)) }))],
  ['solve', 'an interaction', { variables: { x: { size: VAST } }, interaction: identity }],
  ['solveQP', 'many rows', { q: [1], A: sparse(VAST, 1) }],
  ['solveQP', 'a repeating P', { q: Array(SIDE).fill(1), P: repeating }],
  ['solveQP', 'a repeating A', { q: Array(SIDE).fill(1), A: repeating }],
  ['solveVI', 'an operator', { size: VAST, operator: identity }],
  ['solveVI', 'a part', { size: 1, operator: identity, parts: { a: { size: VAST, map: sparse(1, VAST) } } }],
  ['solveGame', 'a player', { players: { a: { size: VAST, bilinear: { a: 1 } } } }],
  ['solveGame', 'an interaction', { players: { a: { size: VAST } }, interaction: identity }],
])('%s with %s', (solver, _, problem) => expectRefusal(solver, problem));

test('a refusal leaves no cap on the next problem', () => {
  const problem = term(100_000, quadratic(1));
  expect(() => saddleform.minimize(problem, { memoryLimit: 1000 })).toThrow(/memoryLimit/);
  expect(saddleform.evaluate(quadratic(1), new Float64Array(100_000).fill(2))).toBe(200_000);
  expect(saddleform.minimize(problem).status).toBe('solved');
});
