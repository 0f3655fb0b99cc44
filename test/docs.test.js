/** The manual: its programs run and give the answers that they state, and its links lead somewhere. */
import { transform } from 'esbuild';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, describe, expect, onTestFinished, test, vi } from 'vitest';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const FENCE = /^```(\w*)\n([^]*?)^```$/gm;
const pages = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => [page, join(ROOT, page)]);

// Programs lie within the project, where 'saddleform' stands for the source.
mkdirSync(join(ROOT, 'build'), { recursive: true });
const folder = mkdtempSync(join(ROOT, 'build', 'docs-'));
afterAll(() => rmSync(folder, { recursive: true }));

const proseOf = (path) => readFileSync(path, 'utf8').replace(FENCE, '');

/** As GitHub names them. */
const anchorsOf = (path) =>
  Array.from(proseOf(path).matchAll(/^#+ (.*)$/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

function resolves(link, from) {
  const [file, anchor] = link.split('#');
  const path = file ? join(dirname(from), file) : from;
  return existsSync(path) && (!anchor || !path.endsWith('.md') || anchorsOf(path).includes(anchor));
}

/** On these pages, a comment after `console.log(…);` lists what is printed. Others may give it in words. */
const CHECKED = /README|recipes|linear-programs|expressions|modelling/;
const STATED = /^console\.log\((.*)\); \/\/ (.*)$/gm;

/** A number may be off by half of its last digit, and a whole one or a fraction by the tolerance of a solve. */
function matcherOf(stated) {
  if (typeof stated === 'string') return stated;
  if (Array.isArray(stated)) return stated.map(matcherOf);
  if (typeof stated === 'object')
    return Object.fromEntries(Object.entries(stated).map(([name, entry]) => [name, matcherOf(entry)]));
  const decimals = String(stated).split('.')[1]?.length ?? 0;
  return expect.closeTo(stated, decimals > 1 && decimals < 9 ? decimals : 3 - Math.log10(1 + Math.abs(stated) / 100));
}

const plain = (found) =>
  JSON.parse(JSON.stringify(found, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));

describe.each(pages)('%s', (page, path) => {
  const text = readFileSync(path, 'utf8');
  for (const { 1: language, 2: source, index } of text.matchAll(FENCE)) {
    if (language !== 'ts') continue;
    const line = text.slice(0, index).split('\n').length;
    test(`the program at line ${line} runs`, async () => {
      const log = vi.spyOn(console, 'log').mockImplementation(() => undefined);
      onTestFinished(() => log.mockRestore());
      const file = join(folder, `${page.replace('/', '-')}-${line}.js`);
      const program = CHECKED.test(page)
        ? `export const answers = [];\n${source.replace(STATED, 'answers.push([[$1], [$2]]);')}`
        : source;
      writeFileSync(file, (await transform(program, { loader: 'ts', target: 'es2022' })).code);
      const { answers = [] } = await import(file);
      for (const [found, stated] of answers) expect(plain(found)).toEqual(matcherOf(stated));
      if (page.includes('recipes')) expect(answers).not.toEqual([]);
    });
  }

  test('relative links resolve', () => {
    const prose = proseOf(path).replace(/`[^`\n]*`/g, '');
    const links = Array.from(prose.matchAll(/(?:\]\(|(?:src|href)=")([^)"\s]+)/g), ([, link]) => link);
    expect(links.filter((link) => !/^\w+:/.test(link) && !resolves(link, path))).toEqual([]);
  });
});
