/** Faults of real processes and a real Redis, under the default options. The tests mostly wait, so they run together. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { QueueEvents, QueueEventsProducer } from 'bullmq';
import { BlockError, deserialize, minimizeAsync } from 'saddleform';
import { describe, expect, it } from 'vitest';
import { kill, nextMessage } from '../../examples/cluster/processes.js';
import { LOCK_MS, STALL_CHECK_MS } from '../../src/cluster/tuning.ts';
import { expectAgreement } from './agreement.js';
import { shardProblem } from './fits.js';
import { withRedis } from './redis.js';

const fit = { kind: 'logistic', rows: [200, 100], features: 6 };

/** Calls `fault` after round 2. */
function afterTwoRounds(fault) {
  return { onProgress: ({ iteration }) => void (iteration === 2 && fault()) };
}

/** Has a worker block in its next question, and resolves once it does. */
function freeze(worker) {
  worker.send('freeze');
  return new Promise((resolve) => worker.on('message', (message) => message === 'frozen' && resolve()));
}

describe.concurrent('a solve survives', () => {
  it('a worker that is killed with a job in hand and started again', async (context) => {
    const redis = await withRedis(context);
    const start = () => redis.fork({ fit, shard: 1, freeze: 60_000 });
    const [, doomed] = await Promise.all([redis.serve('s0', shardProblem(fit, 0)), start()]);
    const events = redis.closed(new QueueEvents('s1', { connection: redis.connection, prefix: 'saddleform' }));
    let [outage, stalls] = [undefined, 0];
    events.on('stalled', () => stalls++);
    const crash = () => (outage = freeze(doomed).then(() => kill(doomed).then(start)));
    expectAgreement(fit, await minimizeAsync(await redis.problem(fit), afterTwoRounds(crash)));
    await outage;
    expect(stalls).toBe(1);
    expect(LOCK_MS + 2 * STALL_CHECK_MS).toBeLessThan(10_000);
  });

  it('a worker so slow that it loses its lock', async (context) => {
    const redis = await withRedis(context);
    const [, slow] = await Promise.all([
      redis.serve('s0', shardProblem(fit, 0)),
      redis.fork({ fit, shard: 1, freeze: 2 * LOCK_MS }),
    ]);
    const problem = await redis.problem(fit);
    const events = redis.closed(new QueueEvents('s1', { connection: redis.connection, prefix: 'saddleform' }));
    const stalled = new Promise((resolve) => events.once('stalled', resolve));
    const result = await minimizeAsync(
      problem,
      afterTwoRounds(() => freeze(slow)),
    );
    expectAgreement(fit, result);
    await stalled;
  });

  it('a late answer to a job that a second worker has taken over', async (context) => {
    const redis = await withRedis(context);
    const start = () => redis.fork({ fit, shard: 1, freeze: 3 * LOCK_MS });
    const [, slow] = await Promise.all([redis.serve('s0', shardProblem(fit, 0)), start()]);
    const problem = await redis.problem(fit);
    let second;
    const stall = () => (second = freeze(slow).then(start));
    expectAgreement(fit, await minimizeAsync(problem, afterTwoRounds(stall)));
    await kill(await second);
    // The first worker wakes during this solve, with an answer that nobody waits for.
    expectAgreement(fit, await minimizeAsync(problem));
  });

  it('answers that are delivered again, in later rounds too', async (context) => {
    const redis = await withRedis(context);
    await redis.fork({ fit, shard: 1 });
    await redis.serve('s0', shardProblem(fit, 0));
    const options = { connection: redis.connection, prefix: 'saddleform' };
    const echo = redis.closed(new QueueEventsProducer('s1', options));
    const answers = new Map();
    redis.closed(new QueueEvents('s1', { ...options, lastEventId: '0' })).on('completed', ({ jobId, returnvalue }) => {
      if (answers.has(jobId)) return;
      answers.set(jobId, JSON.stringify(returnvalue));
      for (const [id, text] of answers)
        echo.publishEvent({ eventName: 'completed', jobId: id, returnvalue: text }).catch(() => undefined);
    });
    expectAgreement(fit, await minimizeAsync(await redis.problem(fit)));
    expect(answers.size).toBeGreaterThan(3);
  });

  it('a Redis that is killed with a job in it, and comes back empty', async (context) => {
    const redis = await withRedis(context);
    const [, worker] = await Promise.all([
      redis.serve('s0', shardProblem(fit, 0)),
      redis.fork({ fit, shard: 1, freeze: 1000 }),
    ]);
    let outage;
    const restart = () => (outage = freeze(worker).then(() => redis.server.stop().then(() => redis.server.start())));
    expectAgreement(fit, await minimizeAsync(await redis.problem(fit), afterTwoRounds(restart)));
    await outage;
  });

  it('a coordinator that is killed, if another takes up its stored result', async (context) => {
    const redis = await withRedis(context);
    const folder = mkdtempSync(join(tmpdir(), 'saddleform-'));
    context.onTestFinished(() => rmSync(folder, { recursive: true }));
    await redis.serveAll(fit);
    const store = join(folder, 'result');
    const coordinator = await redis.fork({ fit, store });
    await nextMessage(coordinator);
    await kill(coordinator);
    const problem = await redis.problem(fit);
    const resumed = await minimizeAsync(problem, { start: deserialize(readFileSync(store, 'utf8')), maxDelay: 0 });
    expectAgreement(fit, resumed);
    expect(resumed.iterations).toBeLessThan((await minimizeAsync(problem)).iterations);
  });
});

describe.concurrent('a solve fails with the name of a shard', () => {
  it('that nobody serves, and leaves no job behind', async (context) => {
    const redis = await withRedis(context);
    await redis.serve('s0', shardProblem(fit, 0));
    const error = await minimizeAsync(await redis.problem(fit)).catch((error) => error);
    expect(error).toBeInstanceOf(BlockError);
    expect([error.block, error.message]).toEqual(['site1', expect.stringMatching(/shard "s1" has had no worker/)]);
    const client = redis.client();
    await context.expect.poll(() => client.keys('saddleform:s1:q-*')).toEqual([]);
  });

  it('whose only worker dies for good, with a result to go on from', async (context) => {
    const redis = await withRedis(context);
    const [, doomed] = await Promise.all([
      redis.serve('s0', shardProblem(fit, 0)),
      redis.fork({ fit, shard: 1, freeze: 60_000 }),
    ]);
    const problem = await redis.problem(fit);
    const crash = () => freeze(doomed).then(() => kill(doomed));
    const error = await minimizeAsync(problem, afterTwoRounds(crash)).catch((error) => error);
    expect(error.message).toMatch(/shard "s1" has had no worker/);
    await redis.fork({ fit, shard: 1 });
    expectAgreement(fit, await minimizeAsync(problem, { start: error.result }));
  });

  it('that cannot be reached, since Redis is gone', async (context) => {
    const redis = await withRedis(context);
    await redis.serveAll(fit);
    const options = afterTwoRounds(() => redis.server.stop());
    await expect(minimizeAsync(await redis.problem(fit), options)).rejects.toThrow(/shard "s\d" cannot be reached/);
  });

  it('that has another size', async (context) => {
    const redis = await withRedis(context);
    await Promise.all([
      redis.serve('s0', shardProblem(fit, 0)),
      redis.fork({ fit: { ...fit, features: 7 }, shard: 1 }),
    ]);
    const refusal = { name: 'InputError', message: 'terms[1].fn: shard "s1" shares 7 coordinates, and is given 6' };
    await expect(minimizeAsync(await redis.problem(fit))).rejects.toMatchObject(refusal);
  });

  it('whose workers hold different data', async (context) => {
    const redis = await withRedis(context);
    // One of two workers may take every job, so the first is replaced. A hinge loss leaves it many rounds to go in.
    const long = { ...fit, kind: 'hinge' };
    const [, first] = await redis.serveAll(long);
    const other = shardProblem({ ...long, rows: [200, 101] }, 1);
    const replace = () => first.close().then(() => redis.serve('s1', other));
    const solving = minimizeAsync(await redis.problem(long), afterTwoRounds(replace));
    await expect(solving).rejects.toThrow(/the data of shard "s1" differ/);
  });
});
