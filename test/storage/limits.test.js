import { deserialize, InputError, serialize } from 'saddleform';
import { afterEach, expect, test, vi } from 'vitest';
import { documentOf } from './stored.js';

afterEach(() => vi.restoreAllMocks());

function expectRefusal(text, message, limits) {
  expect(() => deserialize(text, limits)).toThrow(InputError);
  expect(() => deserialize(text, limits)).toThrow(message);
}

const nest = (depth, inner = '') => '['.repeat(depth) + inner + ']'.repeat(depth);

test.each([
  [undefined, 'text: expected a string'],
  ['', 'text: expected JSON'],
  [documentOf('[1,2]').slice(0, -3), 'text: expected JSON'],
  ['[]', 'text: expected an object'],
  ['{"variables":{"x":1}}', 'text.saddleform: expected the format version 1'],
  ['{"saddleform":2,"other":0}', 'found 2: a newer release wrote this'],
  ['{"saddleform":1}', 'text.value: '],
  ['{"saddleform":1,"value":0,"__proto__":{}}', 'text.__proto__: unknown field'],
  ['{"saddleform":1,"shared":{},"value":0}', 'text.shared: '],
  [documentOf('{"a":["$nan"]}'), 'a[0]: expected a number, a typed array'],
  [documentOf('"$constructor:AAAA"'), 'value: expected a number, a typed array'],
  [documentOf('{"q":"$Float64Array:AAAA"}'), 'q: expected whole entries of a Float64Array'],
  [documentOf('{"q":"$Uint8Array:*"}'), 'q: expected whole entries of a Uint8Array'],
  [documentOf('"$#1"', '[]'), 'value: expected a reference to an earlier shared part'],
  [documentOf('0', '["$#0"]'), 'shared[0][0]: expected a reference to an earlier shared part'],
])('%j is refused', (text, message) => expectRefusal(text, message));

test.each([
  ['long text', documentOf(`"${'a'.repeat(2 ** 26)}"`), 'limits.maxLength'],
  ['a deep nest', '['.repeat(1e6), 'nested at most 200 deep'],
  ['many arrays', documentOf(`[${'[],'.repeat(2 ** 21)}[]]`), 'limits.maxParts'],
  ['many members', documentOf(`{${'"a":0,'.repeat(2 ** 21)}"a":0}`), 'limits.maxParts'],
  ['many numbers', documentOf(`[${'0,'.repeat(1001)}0]`), 'limits.maxValues', { maxValues: 1000 }],
])('%s is refused unparsed', (_, text, message, limits) => {
  const parse = vi.spyOn(JSON, 'parse');
  expect(() => deserialize(text, limits)).toThrow(message);
  expect(parse).not.toHaveBeenCalled();
});

test('a shared part counts at each use, in size and in depth', () => {
  const doubling = Array.from({ length: 60 }, (_, k) => `["$#${k}","$#${k}"]`);
  expectRefusal(documentOf('"$#60"', ['[]', ...doubling]), 'limits.maxParts');
  const vector = new Float64Array(1000);
  expectRefusal(serialize(Array(100).fill(vector)), 'limits.maxValues', { maxValues: 100_000 });
  expectRefusal(documentOf(nest(101, '"$#0"'), nest(100)), 'nested at most 200 deep');
  expect(deserialize(documentOf(nest(100, '"$#0"'), nest(100))).flat(Infinity)).toEqual([]);
});

test('a document may reach each limit and not pass it', () => {
  const value = { 'a,[{:': [1, 2, '\\', '",[[[['], b: new Int8Array(5) };
  const text = serialize(value);
  const limits = { maxLength: text.length, maxValues: 11, maxParts: 5 };
  expect(deserialize(text, limits)).toEqual(value);
  for (const name in limits) expectRefusal(text, `limits.${name}`, { ...limits, [name]: limits[name] - 1 });
  expect(serialize(deserialize(documentOf(nest(200))))).toBe(documentOf(nest(200)));
  expectRefusal(documentOf(nest(201)), 'nested at most 200 deep');
});

test('limits are checked', () => {
  expectRefusal(documentOf(0), 'limits.maxBytes: unknown field', { maxBytes: 1 });
  expectRefusal(documentOf(0), 'limits.maxValues: expected a number ≥ 0', { maxValues: NaN });
});

test('a file may have a byte-order mark and line ends of its own', () => {
  expect(deserialize('\ufeff{\r\n"saddleform": 1,\r\n"value": ["$-0"]\r\n}\r\n')).toEqual([-0]);
});

test('members named after prototypes stay members', () => {
  const text = documentOf('{"__proto__":"$#0","constructor":{"prototype":"$#0"}}', '{"polluted":true}');
  const value = deserialize(text);
  expect(Object.keys(value)).toEqual(['__proto__', 'constructor']);
  expect([value.polluted, {}.polluted]).toEqual([undefined, undefined]);
});
