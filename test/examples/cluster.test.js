import { expect, it } from 'vitest';
import { hasRedis, NO_REDIS } from '../../examples/cluster/processes.js';
import { distance } from '../algebra.js';
import { run } from './run.js';

it('fits across processes, through a crash, what one machine would, and then exits', ({ skip }) => {
  skip(!hasRedis(), NO_REDIS);
  const { status, stdout, stderr } = run('npx', 'tsx', 'examples/cluster.ts');
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(/round 1:[^]*killing site 2[^]*status: solved/);
  const printed = (label) => new RegExp(`^${label}:(.*)$`, 'm').exec(stdout)[1].trim().split(/\s+/).map(Number);
  const weights = printed('on the cluster');
  expect(weights.slice(2, 5).map(Math.sign)).toEqual([1, -1, 1]);
  expect(distance(weights, printed('on one machine'))).toBeLessThan(1e-5);
});
