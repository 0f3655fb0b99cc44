/** What passes through Redis: messages, secrets and memory. */
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inspect } from 'node:util';
import { Queue, QueueEvents, Worker } from 'bullmq';
import { minimizeAsync, smooth } from 'saddleform';
import { connect, serve } from 'saddleform/cluster';
import { describe, expect, it, vi } from 'vitest';
import { freePort } from '../../examples/cluster/processes.js';
import { Metric } from '../../src/cluster/model/metric.ts';
import { readQuestion, writeQuestion } from '../../src/cluster/transport/messages.ts';
import { sleep } from '../async/consensus.js';
import { scratchFolder } from '../examples/run.js';
import { expectAgreement } from './agreement.js';
import { shardProblem } from './fits.js';
import { withRedis } from './redis.js';

const fit = { kind: 'logistic', rows: [200], features: 6 };
const load = () => shardProblem(fit, 0);
const SECRET = 'correct-horse-battery';

describe('a question', () => {
  const vector = Float64Array.of(1, -2e-300);
  const metric = {
    id: 'm',
    metric: new Metric(Float64Array.of(1, 2), [vector.map(() => 3), vector.map(() => 3)], true),
  };
  const accuracy = { residual: 0, looseness: 1, tolerance: 1e-6 };
  const question = { solve: 'a', centre: vector, multiplier: vector, metric, refresh: true, ...accuracy };
  const message = JSON.parse(JSON.stringify(writeQuestion(question)));
  const bytesOf = (...values) => Buffer.from(Float64Array.from(values).buffer).toString('base64');

  it('arrives with every bit', () => expect(readQuestion(message, 2)).toEqual(question));

  it.each([
    ['question', null],
    ['question.version', { version: 2 }],
    ['question.size', { size: 2 ** 40 }],
    ['question.solve', { solve: 'x'.repeat(65) }],
    ['question.centre', { centre: [1, 2] }],
    ['question.centre', { centre: bytesOf(1, 2, 3) }],
    ['question.centre', { centre: '!'.repeat(24) }],
    ['question.multiplier[1]', { multiplier: bytesOf(0, NaN) }],
    ['question.tolerance', { tolerance: 0 }],
    ['question.residual', { residual: -1 }],
    ['question.metric.rank', { metric: { ...message.metric, whole: false, rank: 1e6 } }],
    ['question.metric.diagonal[0]', { metric: { ...message.metric, diagonal: bytesOf(0, 1) } }],
    ['question.metric.entries', { metric: { ...message.metric, entries: '' } }],
  ])('is refused for its %s', (field, change) => {
    expect(() => readQuestion(change && { ...message, ...change }, 2)).toThrow(expect.objectContaining({ field }));
  });
});

it('a worker fails a faulty job at once, and goes on serving', async (context) => {
  const redis = await withRedis(context);
  await redis.serveAll(fit);
  const options = { connection: redis.connection, prefix: 'saddleform' };
  const events = redis.closed(new QueueEvents('s0', { ...options, lastEventId: '0' }));
  const failure = new Promise((resolve) => events.once('failed', resolve));
  await redis.closed(new Queue('s0', options)).add('resolve', { version: 1, size: 6, solve: 'a' }, { attempts: 100 });
  expect((await failure).failedReason).toMatch(/^question\.centre: expected 6 doubles/);
  expectAgreement(fit, await minimizeAsync(await redis.problem(fit)));
});

it('a coordinator refuses a faulty answer', async (context) => {
  const redis = await withRedis(context);
  const options = { connection: redis.connection, prefix: 'saddleform' };
  redis.closed(new Worker('s0', async () => ({ version: 1, point: 'AAAA' }), options));
  await expect(minimizeAsync(await redis.problem(fit))).rejects.toThrow(/shard "s0" gave a faulty answer\.point/);
});

it("an error in a shard's own code is retried, and then reported", async (context) => {
  const redis = await withRedis(context);
  let failures = 1;
  const gradient = (u, out) => {
    if (failures-- > 0) throw new Error('disk on fire');
    out.set(u.map((entry) => entry - 3));
  };
  await redis.serve('s0', { variables: { w: 6 }, terms: [{ fn: smooth({ gradient }), of: 'w' }] });
  const problem = await redis.problem(fit);
  expect((await minimizeAsync(problem)).x.w[0]).toBeCloseTo(1, 5);
  failures = Infinity;
  await expect(minimizeAsync(problem)).rejects.toThrow(/shard "s0" failed: disk on fire/);
});

it('a shard that is still loading is waited for beyond the time-out', async (context) => {
  const redis = await withRedis(context);
  const serving = redis.serve('s0', sleep(4500).then(load));
  expectAgreement(fit, await minimizeAsync(await redis.problem(fit, { timeout: 2000 })));
  await serving;
});

it("coordinators share a cluster, and Redis's memory levels off", async (context) => {
  const redis = await withRedis(context);
  await Promise.all([redis.serveAll(fit), redis.serveAll(fit)]);
  const problems = await Promise.all([redis.problem(fit), redis.problem(fit)]);
  const client = redis.client();
  async function heldAfter(maxIterations) {
    await Promise.all(problems.map((problem) => minimizeAsync(problem, { tolerance: 0, maxIterations })));
    const keys = await client.keys('*');
    const sizes = await Promise.all(keys.map((key) => client.memory('USAGE', key, 'SAMPLES', 0)));
    return sizes.reduce((sum, size) => sum + size);
  }
  const early = await heldAfter(20);
  expect(await heldAfter(150)).toBeLessThan(2 * early);
  for (const result of await Promise.all(problems.map((problem) => minimizeAsync(problem))))
    expectAgreement(fit, result);
});

it('closing a cluster ends its solves', async (context) => {
  const { connection } = await withRedis(context);
  const cluster = await connect({ connection });
  const problem = { variables: { w: 1 }, terms: [{ fn: cluster.shard('a: b'), of: 'w' }] };
  const running = expect(minimizeAsync(problem)).rejects.toThrow(
    /shard "a: b" belongs to a cluster that has been closed/,
  );
  await Promise.all([cluster.close(), cluster.close(), running]);
  expect(() => cluster.shard('c')).toThrow(/has been closed/);
});

describe('a connection', () => {
  it('takes a password and TLS, and the password reaches no key', async (context) => {
    const [key, cert] = ['key', 'cert'].map(
      (
        (folder) => (name) =>
          join(folder, name)
      )(scratchFolder()),
    );
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=localhost -days 1';
    context.skip(
      spawnSync('openssl', [...request.split(' '), '-keyout', key, '-out', cert]).status !== 0,
      'needs openssl',
    );
    const tlsFlags = ['--tls-key-file', key, '--tls-cert-file', cert, '--tls-auth-clients', 'no'];
    const redis = await withRedis(context, (port) => [
      '--port',
      '0',
      '--tls-port',
      `${port}`,
      ...tlsFlags,
      '--requirepass',
      SECRET,
    ]);
    Object.assign(redis.connection, { password: SECRET, tls: { ca: readFileSync(cert), servername: 'localhost' } });
    await redis.serveAll(fit);
    expectAgreement(fit, await minimizeAsync(await redis.problem(fit)));
    const events = JSON.stringify(await redis.client().xrange('saddleform:s0:events', '-', '+'));
    expect([events.includes('subgradient'), events.includes(SECRET)]).toEqual([true, false]);
  });

  it('may be a client, which is left open', async (context) => {
    const redis = await withRedis(context);
    redis.connection.maxRetriesPerRequest = null;
    const connection = redis.client();
    const [worker] = await redis.serveAll(fit, { connection });
    expectAgreement(fit, await minimizeAsync(await redis.problem(fit, { connection })));
    await worker.close();
    expect(await connection.ping()).toBe('PONG');
  });

  it('that fails says why, without the password in the error or on the console', async (context) => {
    const { connection } = await withRedis(context, () => ['--requirepass', 'other']);
    const printed = ['error', 'warn', 'log'].map((method) => vi.spyOn(console, method));
    context.onTestFinished(() => vi.restoreAllMocks());
    const url = `redis://:${SECRET}@127.0.0.1:${connection.port}`;
    for (const [given, message] of [
      [{ ...connection, password: SECRET }, /WRONGPASS/],
      [{ url }, /WRONGPASS/],
      [connection, /NOAUTH/],
      [url, /^options\.connection: expected an object/],
      [{ ...connection, password: SECRET, port: await freePort() }, /ECONNREFUSED/],
    ]) {
      const options = { connection: given, timeout: 1000 };
      for (const attempt of [() => connect(options), () => serve({ ...options, name: 'a', shared: 'w', load })]) {
        const error = await attempt().catch((error) => error);
        expect(error.message).toMatch(message);
        expect(inspect(error, { depth: null, showHidden: true })).not.toContain(SECRET);
      }
    }
    for (const spy of printed) expect(spy).not.toHaveBeenCalled();
  });
});

it.for([
  ['options.name', { name: '' }],
  ['options.load', { load: {} }],
  ['options.prefix', { prefix: 'a b' }],
  ['options.timeout', { timeout: 0 }],
  ['options.nmae', { nmae: 'a' }],
  ['options.shared', { shared: 'x' }],
  ['problem', { memoryLimit: 100 }],
  ['terms', { load: () => ({ variables: { w: 1 } }) }],
])('serve refuses a faulty %s', async ([field, change], context) => {
  const { connection } = await withRedis(context);
  await expect(serve({ connection, name: 'a', shared: 'w', load, ...change })).rejects.toMatchObject({ field });
});
