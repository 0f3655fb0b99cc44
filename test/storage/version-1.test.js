import * as saddleform from 'saddleform';
import { expect, test } from 'vitest';
import { flatten, storedLines } from './stored.js';

const cases = storedLines.map((line) => saddleform.deserialize(line));

// No constructor is called in this file, so the operators and maps are known through `deserialize` alone.
test.each(cases)('the stored $name opens and has its answer', ({ entry, problem, start, x }) => {
  const result = saddleform[entry](problem, { start, tolerance: 1e-8 });
  expect(result.status).toBe('solved');
  expect(Object.keys(result.x)).toEqual(Object.keys(x));
  expect(flatten(result.x)).toEqual(flatten(x).map((value) => expect.closeTo(value, 4)));
});

test('every field of every built-in operator and map is in a stored document', () => {
  const stored = new Set();
  const visit = (value) => {
    if (typeof value !== 'object' || value === null) return;
    if (value.kind) for (const field of ['', ...Object.keys(value.parameters)]) stored.add(`${value.kind}.${field}`);
    Object.values(value).forEach(visit);
  };
  visit(cases);
  const modules = import.meta.glob(['../../src/{operators,linear}/**/*.ts', '!**/{callbacks,matrix-free}.ts'], {
    eager: true,
  });
  const definitions = Object.values(modules)
    .flatMap(Object.values)
    .filter((value) => value?.kind && value.fields);
  const wanted = definitions.flatMap(({ kind, fields }) => ['', ...fields].map((field) => `${kind}.${field}`));
  expect(definitions.length).toBeGreaterThan(70);
  expect(wanted.filter((field) => !stored.has(field))).toEqual([]);
});
