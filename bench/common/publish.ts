/** Rewrites the measured parts of docs/benchmarks.md, each of which lies between two markers. */
import { readFileSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { summaryOf } from './table.js';

const PAGE = new URL('../../docs/benchmarks.md', import.meta.url);

function versionOf(name: string): string {
  const manifest = readFileSync(new URL(`../../node_modules/${name}/package.json`, import.meta.url), 'utf8');
  return `${name} ${(JSON.parse(manifest) as { version: string }).version}`;
}

export function machine(): string {
  const peers = ['cvxjs', 'scs-solver', 'highs', 'quadprog', 'yalps'].map(versionOf).join(', ');
  return `${cpus()[0].model.trim()}, ${availableParallelism()} cores; Node ${process.versions.node}; ${peers}`;
}

function replaced(page: string, name: string, content: string): string {
  const [open, close] = [`<!-- ${name} -->`, `<!-- /${name} -->`];
  const [from, to] = [page.indexOf(open), page.indexOf(close)];
  if (from < 0 || to < from) throw new Error(`docs/benchmarks.md lacks the markers ${open} and ${close}`);
  return `${page.slice(0, from)}${open}\n${content && `\n${content.trim()}\n\n`}${page.slice(to)}`;
}

/** The page has its own headings, so the suite's first is dropped and any others are lowered. */
export function publish(suite: string, output: string): void {
  const figures = output
    .replace(/^## .*\n/, '')
    .replace(/^## /gm, '### ')
    .trim();
  const section = `${figures}\n\n<sub>\`npm run bench -- ${suite}\` on ${machine()}.</sub>`;
  const page = replaced(replaced(readFileSync(PAGE, 'utf8'), suite, section), 'summary', '');
  writeFileSync(PAGE, replaced(page, 'summary', summaryOf(page)));
}
