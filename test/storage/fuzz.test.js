/** Damaged documents end in an `InputError` or a result, and leave the library as it was. */
import fc from 'fast-check';
import { createSolver, deserialize, InputError, serialize } from 'saddleform';
import { afterAll, expect, test } from 'vitest';
import { storedLines } from './stored.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 1000);
const seed = Number(process.env.FUZZ_SEED ?? 1);

const { problem: witnessed } = deserialize(storedLines[0]);
/** It lives in the Wasm memory that the damaged problems use, so a stray write would change its answer. */
const witness = createSolver(witnessed);
const answer = serialize(solveText(storedLines[0], { maxIterations: 1000 }));
afterAll(() => witness.dispose());

function solveText(text, options) {
  const { problem, start } = deserialize(text) ?? {};
  const solver = createSolver(problem, { start, memoryLimit: 2 ** 22, maxIterations: 30, ...options });
  try {
    return solver.solve();
  } finally {
    solver.dispose();
  }
}

/** Tries `texts` under each way of solving, and returns the share that were solved and not refused. */
function fuzz(texts) {
  const options = fc.constantFrom({}, { factorize: true }, { factorize: false }, { method: 'plain' });
  let results = 0;
  const attempt = (text, options) => {
    try {
      deserialize(serialize(solveText(text, options)));
      results++;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(fc.property(texts, options, attempt), { seed, numRuns, endOnFailure: true });
  expect(serialize(solveText(storedLines[0], { maxIterations: 1000 }))).toBe(answer);
  expect(Object.keys(Object.prototype)).toEqual([]);
  return results / numRuns;
}

/** Every member and entry within `value`, as its holder and its key. */
function places(value) {
  if (typeof value !== 'object' || value === null) return [];
  return Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])]);
}

const pick = (list, at) => list[at % list.length];
const line = fc.constantFrom(...storedLines);
const position = fc.noBias(fc.nat());
const NUMBERS = [0, -0, 1, -1, 2, 3, 5, 6, 7, 0.5, 1e-300, 5e-324, 1e150, 1e308, -1e308, NaN, Infinity, -Infinity];
const number = fc.constantFrom(...NUMBERS, 1000, 2 ** 16, 2 ** 28, 2 ** 31, 2 ** 32 + 1, -(2 ** 31));
const NAMES = ['__proto__', 'constructor', 'length', 'toString', 'kind', 'state', 'x', 'a', 'size', 'weight', 'shape'];
const junk = fc.oneof(
  number,
  fc.constantFrom(null, true, '', ...NAMES),
  fc.array(number, { maxLength: 7 }),
  fc.array(fc.array(number, { maxLength: 3 }), { maxLength: 3 }),
  fc.dictionary(fc.constantFrom(...NAMES), number, { maxKeys: 2 }),
  fc.int32Array({ maxLength: 7 }),
);

/** Documents with one to three `edits`, each made at one of the places that `accepts`. */
function damaged(edits, accepts = () => true) {
  return fc.tuple(line, fc.array(fc.tuple(position, edits), { minLength: 1, maxLength: 3 })).map(([text, changes]) => {
    const { problem, start } = deserialize(text);
    const job = { problem, start };
    for (const [at, edit] of changes) {
      const candidates = places(job).filter(([holder, key]) => accepts(holder[key], holder));
      if (candidates.length) edit(...pick(candidates, at));
    }
    return serialize(job);
  });
}

const replaceWith = (values) => values.map((value) => (holder, key) => (holder[key] = structuredClone(value)));
const isNumber = (value) => typeof value === 'number';

test('numbers changed', () => {
  expect(fuzz(damaged(replaceWith(number), isNumber))).toBeGreaterThan(0.2);
});

test('parts replaced, removed and renamed', () => {
  const remove = (holder, key) => (Array.isArray(holder) ? holder.splice(key, 1) : delete holder[key]);
  const rename = (name) => (holder, key) => {
    if (Array.isArray(holder)) return holder.push(holder[key]);
    const value = holder[key];
    delete holder[key];
    Object.defineProperty(holder, name, { value, enumerable: true, writable: true, configurable: true });
  };
  const edits = fc.oneof(replaceWith(junk), fc.constant(remove), fc.constantFrom(...NAMES).map(rename));
  const outsideVectors = (value, holder) => !isNumber(value) || !(ArrayBuffer.isView(holder) || holder.length > 2);
  expect(fuzz(damaged(edits, outsideVectors))).toBeGreaterThan(0.02);
});

test('operators and maps grafted into each other', () => {
  const isPart = (value) => !!value?.kind;
  const parts = places(storedLines.map((text) => deserialize(text))).map(([holder, key]) => holder[key]);
  expect(fuzz(damaged(replaceWith(fc.constantFrom(...parts.filter(isPart))), isPart))).toBeGreaterThan(0.2);
});

test('text cut and spliced', () => {
  const piece = fc.constantFrom('', ...'[]{}":,\\$-e.019A=', 'e9', 'e999', '"$#0"', '"$NaN"', 'null', '\0', '\ud800');
  const splices = fc.array(fc.tuple(position, fc.nat(3), piece), { minLength: 1, maxLength: 2 });
  const splice = (text, [at, length, inserted]) =>
    text.slice(0, at % text.length) + inserted + text.slice((at % text.length) + length);
  expect(fuzz(fc.tuple(line, splices).map(([text, all]) => all.reduce(splice, text)))).toBeGreaterThan(0.01);
});

test('a solver that was live throughout still has its answer', () => {
  expect(serialize(witness.solve())).toBe(answer);
});
