/**
 * What was written against release 0.1.0 (commit 9e7a872) keeps working. The files in 0.1.0/ were made by that release
 * and never change. Only the public interface is used, and neither iteration counts nor rounding are held.
 */
import { transform } from 'esbuild';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import * as saddleform from 'saddleform';
import ts from 'typescript';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FAILURES = ['iteration-limit', 'stalled', 'diverged', 'infeasible', 'unbounded', NaN];
const released = (file) => readFileSync(new URL(`0.1.0/${file}`, import.meta.url), 'utf8');
const { values, types } = JSON.parse(released('exports.json'));
const programs = Array.from(released('manual.md').matchAll(/^## (.*)\n\n```ts\n([^]*?)^```$/gm), (match) =>
  match.slice(1),
);

// Programs lie within the project, where 'saddleform' stands for the source.
mkdirSync(join(ROOT, 'build'), { recursive: true });
const folder = mkdtempSync(join(ROOT, 'build', 'release-'));
afterAll(() => rmSync(folder, { recursive: true }));

function write(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

test('every value is still exported', () => {
  expect(values.filter((name) => typeof saddleform[name] !== 'function')).toEqual([]);
});

test("every type is still exported, and the manual's programs still type-check", () => {
  const names = `export { ${values} } from 'saddleform';\nexport type { ${types} } from 'saddleform';`;
  const files = [['exports', names], ...programs].map(([name, source]) => write(`${name}.ts`, source));
  const { config } = ts.readConfigFile(join(ROOT, 'tsconfig.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const program = ts.createProgram(files, {
    ...options,
    types: [],
    paths: { saddleform: [join(ROOT, 'src/index.ts')] },
  });
  const errors = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => folder, getNewLine: () => '\n' };
  expect(ts.formatDiagnostics(errors, host)).toBe('');
});

test.each(programs)("the manual's program %s runs", async (name, source) => {
  const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
  onTestFinished(() => log.mockRestore());
  const { code } = await transform(source, { loader: 'ts', target: 'es2022' });
  await expect(import(write(`${name}.run.js`, code))).resolves.toBeDefined();
  expect(log.mock.calls.flat().filter((value) => FAILURES.includes(value))).toEqual([]);
});

describe('a result that was stored mid-run resumes', () => {
  const flatten = (x) => ('length' in x ? [...x] : Object.values(x).flatMap(flatten));
  const jobs = released('results.jsonl')
    .trim()
    .split('\n')
    .map((line) => saddleform.deserialize(line));

  test.each(jobs)('$name', async ({ entry, problem, options, start, x }) => {
    expect(start.status).toBe('iteration-limit');
    const schedule = options.schedule && saddleform[options.schedule.kind]();
    const result = await saddleform[entry](problem, { ...options, schedule, start });
    expect(result.status).toBe('solved');
    expect(Object.keys(result.x)).toEqual(Object.keys(x));
    const digits = -Math.log10(options.tolerance) / 2;
    expect(flatten(result.x)).toEqual(flatten(x).map((value) => expect.closeTo(value, digits)));
  });
});
