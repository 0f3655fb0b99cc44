/** What the package exports must keep working, so a name joins `exports.json` deliberately and never leaves it. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as library from 'saddleform';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const [INDEX, INFERENCE] = ['../../src/index.ts', 'inference.ts'].map(here);
const pinned = JSON.parse(readFileSync(here('exports.json'), 'utf8'));

const { config } = ts.readConfigFile(here('../../tsconfig.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, here('../..'));
const program = ts.createProgram([INDEX, INFERENCE], { ...options, types: [], paths: { saddleform: [INDEX] } });
const checker = program.getTypeChecker();
const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(INDEX))).map((alias) => {
  const symbol = checker.getAliasedSymbol(alias);
  const examples = symbol.getJsDocTags(checker).filter(({ name }) => name === 'example');
  return {
    name: alias.name,
    comment: ts.displayPartsToString(symbol.getDocumentationComment(checker)),
    example: examples.map(({ text }) =>
      ts
        .displayPartsToString(text)
        .replace(/```(ts)?/g, '')
        .trim(),
    )[0],
  };
});
const namesOf = (symbols) => symbols.map(({ name }) => name).sort();

test('the exported values and types are those listed', () => {
  expect(Object.keys(library).sort()).toEqual(pinned.values);
  expect(namesOf(exported.filter(({ name }) => !(name in library)))).toEqual(pinned.types);
});

test('every function and class has a doc comment with an example', () => {
  expect(namesOf(exported.filter(({ name, comment, example }) => name in library && !(comment && example)))).toEqual(
    [],
  );
});

test('names of blocks are inferred, and a wrong one does not compile', () => {
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(INFERENCE));
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => here('.'), getNewLine: () => '\n' };
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});

describe('an example that states its value gives it', () => {
  const STATED = /^(?!const )(\w.*); \/\/ (\[[-\d., ]*\]|-?[\d.]+|true|Infinity)$/gm;
  for (const { name, example = '' } of exported) {
    if (!example.match(STATED)) continue;
    test(name, () => {
      const check = (found, stated) => {
        const near = (value) => (typeof value === 'number' ? expect.closeTo(value, 5) : value);
        expect(Array.isArray(stated) ? [...found] : [found]).toEqual([stated].flat().map(near));
      };
      const body = `{${example.replace(STATED, 'check($1, $2);')}\n}`;
      new Function('check', ...Object.keys(library), body)(check, ...Object.values(library));
    });
  }
});
