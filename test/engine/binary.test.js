import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { decode } from '../../src/wasm/binary.js';

test('the inlined text unpacks to the compiled binary', () => {
  expect(readFileSync(new URL('../../build/core.wasm', import.meta.url)).equals(decode())).toBe(true);
});
