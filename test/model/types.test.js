/** The types of solveLP and of saddleform/model, on a file of their uses and on the manual's programs. */
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import * as library from 'saddleform/model';
import ts from 'typescript';
import { expect, test } from 'vitest';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

test('the exports are those listed', () => {
  expect(Object.keys(library).sort()).toEqual(['concat', 'model', 'multiply', 'total']);
});

test('names are inferred, a wrong one does not compile, and the manual does', () => {
  const programs = new Map();
  for (const page of ['README.md', 'docs/recipes.md', 'docs/linear-programs.md', 'docs/expressions.md']) {
    const blocks = [...readFileSync(here(`../../${page}`), 'utf8').matchAll(/^```ts\n([^]*?)^```$/gm)];
    blocks.forEach(([, source], k) => programs.set(here(`../../${page}.${k}.ts`), source));
  }
  const { config } = ts.readConfigFile(here('../../tsconfig.json'), ts.sys.readFile);
  const paths = { saddleform: [here('../../src/index.ts')], 'saddleform/model': [here('../../src/model/index.ts')] };
  const options = {
    ...ts.convertCompilerOptionsFromJson(config.compilerOptions, here('../..')).options,
    types: [],
    paths,
  };
  const host = { ...ts.createCompilerHost(options) };
  host.getSourceFile = (name, version) =>
    ts.createSourceFile(name, programs.get(name) ?? readFileSync(name, 'utf8'), version);
  const files = [here('types.ts'), ...programs.keys()];
  const program = ts.createProgram(files, options, host);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});
