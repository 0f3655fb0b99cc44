/**
 * The documents in version-1/, one to a line, each `{ name, entry, problem, start?, x }` with the answer `x` that the
 * problem had when it was stored. They stand for what users have stored: add lines, and never change one.
 */
import { readFileSync } from 'node:fs';

export const linesOf = (file) =>
  readFileSync(new URL(`version-1/${file}.jsonl`, import.meta.url), 'utf8')
    .trim()
    .split('\n');

export const storedLines = ['problems', 'operators', 'maps', 'results'].flatMap(linesOf);

/** A document around some JSON. */
export const documentOf = (value, shared = '') => `{"saddleform":1,"shared":[${shared}],"value":${value}}`;

/** The numbers of an answer, whether it is flat or in named blocks. */
export const flatten = (x) => ('length' in x ? [...x] : Object.values(x).flatMap(flatten));
