import { expect, it } from 'vitest';
import { SITES, WEIGHT } from '../../examples/federated.js';
import { recordsOf } from '../../examples/federated/data.js';
import { distance, dot, minus, plus, times, transposed } from '../algebra.js';
import { accelerated, shrink } from '../problems/vi-twins.js';
import { run } from './run.js';

it('fits across processes, through a slow site and a crash, what one machine would, and then exits', () => {
  const records = Array.from({ length: SITES }, (_, site) => recordsOf(site));
  const [X, y] = [records.flatMap(({ X }) => X), records.flatMap(({ y }) => y)];
  const columns = transposed(X);
  const size = 1 / dot(X.flat(), X.flat());
  const best = accelerated(
    (w) => shrink(plus(w, times(columns, minus(times(X, w), y)), -size), WEIGHT * size),
    columns.map(() => 0),
  );

  const { status, stdout, stderr } = run('npx', 'tsx', 'examples/federated.ts');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/killing site 2[^]*status: solved/);
  const sites = [...stdout.matchAll(/(\d+) answers, (\d+) failed/g)].map((match) => match.slice(1).map(Number));
  expect(sites[0][0]).toBeGreaterThan(sites[1][0]);
  expect(sites[2][1]).toBeGreaterThan(0);
  for (const label of ['federated', 'centralised']) {
    const printed = stdout.match(new RegExp(`^${label}:(.*)$`, 'm'))[1];
    expect(distance(printed.trim().split(/\s+/).map(Number), best)).toBeLessThan(1e-5);
  }
}, 120_000);
