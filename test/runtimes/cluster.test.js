import { cpSync, mkdtempSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, inject, onTestFinished, test } from 'vitest';
import { hasRedis, LocalRedis, NO_REDIS } from '../../examples/cluster/processes.ts';
import { REPOSITORY, run } from './support.js';

const app = inject('app');

test('without bullmq, the cluster entry names what is missing', async () => {
  await expect(run(process.execPath, ['cluster.cjs', 'import'], app)).rejects.toThrow(/Cannot find package 'bullmq'/);
});

test.for(['import', 'require'])('with it, a cluster solves by %s and lets the process exit', async (how, { skip }) => {
  skip(!hasRedis(), NO_REDIS);
  const project = mkdtempSync(join(tmpdir(), 'saddleform-'));
  const redis = new LocalRedis();
  onTestFinished(() => redis.stop().then(() => rmSync(project, { recursive: true })));
  await redis.start();
  for (const path of ['cluster.cjs', 'node_modules/saddleform'])
    cpSync(join(app, path), join(project, path), { recursive: true });
  symlinkSync(join(REPOSITORY, 'node_modules/bullmq'), join(project, 'node_modules/bullmq'));
  const printed = await run(process.execPath, ['cluster.cjs', how, JSON.stringify(redis.connection)], project);
  expect(JSON.parse(printed)).toEqual({ status: 'solved', x: [expect.closeTo(2, 5)], isInputError: true });
});
