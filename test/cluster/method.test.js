/** The method, on shards in this process. */
import * as library from 'saddleform';
import { describe, expect, it } from 'vitest';
import { sharedCore } from '../../src/wasm/core.ts';
import { distance, dot, times, transposed } from '../algebra.js';
import { sleep } from '../async/consensus.js';
import { seeded } from '../random.js';
import { expectAgreement } from './agreement.js';
import { directShard } from './direct.js';
import { centralised, sharded, shardProblem } from './fits.js';

const { BlockError, box, l1, linear, logistic, minimize, minimizeAsync, point, proximable, scale, smooth, squaredL2 } =
  library;

const shardsOf = (fit, through) =>
  fit.rows.map((_, k) => directShard(`s${k}`, shardProblem(fit, k), through && ((work) => through(work, k))));
const LASSO = { kind: 'lasso', rows: [30, 60], features: 4 };

/** ½‖w − centre‖² */
const pull = (centre) => ({ variables: { w: centre.length }, terms: [{ fn: squaredL2(), of: 'w', minus: centre }] });
const only = (fn, size = 2) => ({ variables: { w: size }, terms: [{ fn, of: 'w' }] });

describe('agrees with the solve on one machine', () => {
  it.each([
    ['lasso', 200, [1500, 600, 50], 5],
    ['logistic', 40, [2000, 500, 1000, 20], 12],
    ['logistic', 6, [4000], 15],
    ['huber', 100, [1500, 500, 250, 50], 15],
    ['hinge', 10, [200, 400, 100], 100],
    ['allocation', 4, [10, 20, 30], 60],
  ])('%s on %i features and the rows %j, within %i rounds', async (kind, features, rows, most) => {
    const fit = { kind, features, rows };
    const result = await minimizeAsync(sharded(fit, shardsOf(fit)), { maxDelay: 0 });
    expectAgreement(fit, result);
    expect(result.iterations).toBeLessThanOrEqual(most);
  });

  it('with a curvature of low rank', async () => {
    const random = seeded(3);
    const size = 600;
    const data = [0, 1].map(() => ({ X: random.matrix(12, size), y: random.vector(12) }));
    const losses = data.map(({ X, y }) => [
      { fn: squaredL2(), of: { w: X }, minus: y },
      { fn: squaredL2({ weight: 0.1 }), of: 'w' },
    ]);
    const variables = { w: size };
    const terms = losses.map((own, k) => ({ fn: directShard(`s${k}`, { variables, terms: own }), of: 'w' }));
    const { status, x } = await minimizeAsync({ variables, terms });
    expect(status).toBe('solved');
    expect(distance(x.w, minimize({ variables, terms: losses.flat() }, { tolerance: 1e-10 }).x.w)).toBeLessThan(1e-5);
  });

  it.each([3, 600])('with a private offset at each shard, and %i shared coordinates', async (size) => {
    const random = seeded(4);
    const ones = Array.from({ length: 40 }, () => [1]);
    const data = [0, 1].map(() => random.matrix(40, size));
    const labels = ones.map(() => random.uniform() < 0.4);
    const loss = (k, offset) => ({ fn: logistic({ labels }), of: { w: data[k], [offset]: ones } });
    const shard = (k) => directShard(`s${k}`, { variables: { b: 1, w: size }, terms: [loss(k, 'b')] });
    const ridge = { fn: squaredL2({ weight: size }), of: 'w' };
    const terms = [ridge, ...data.map((_, k) => ({ fn: shard(k), of: 'w' }))];
    const found = await minimizeAsync({ variables: { w: size }, terms });
    const whole = minimize({ variables: { w: size, a: 1, b: 1 }, terms: [ridge, loss(0, 'a'), loss(1, 'b')] });
    expect(found.status).toBe('solved');
    expect(distance(found.x.w, whole.x.w)).toBeLessThan(1e-5);
    expect(found.objective / whole.objective).toBeCloseTo(1, 6);
  });

  it('when two workers take turns at each shard, and two solves share them', async () => {
    const fit = { kind: 'hinge', rows: [60, 90], features: 4 };
    const shards = fit.rows.map((_, k) => directShard(`s${k}`, [shardProblem(fit, k), shardProblem(fit, k)]));
    const results = await Promise.all([0, 1].map(() => minimizeAsync(sharded(fit, shards))));
    for (const result of results) expectAgreement(fit, result);
  });
});

it('meets the optimality conditions of a lasso, with exact zeros and each gradient as its multiplier', async () => {
  const random = seeded(5);
  const data = [20, 50].map((rows) => ({ X: random.matrix(rows, 8), y: random.vector(rows) }));
  const variables = { w: 8 };
  const terms = data.map(({ X, y }, k) => ({
    fn: directShard(`s${k}`, { variables, terms: [{ fn: squaredL2(), of: { w: X }, minus: y }] }),
    of: 'w',
  }));
  const { x, v, objective } = await minimizeAsync({ variables, terms: [...terms, { fn: l1({ weight: 6 }), of: 'w' }] });
  const misfits = data.map(({ X, y }) => times(X, x.w).map((entry, i) => entry - y[i]));
  const gradients = data.map(({ X }, k) => times(transposed(X), misfits[k]));
  gradients.forEach((gradient, k) => expect(distance(v[`s${k}`], gradient)).toBeLessThan(1e-5));
  expect(x.w).toContain(0);
  x.w.forEach((entry, j) => {
    const slope = gradients[0][j] + gradients[1][j];
    if (entry) expect(slope).toBeCloseTo(-6 * Math.sign(entry), 5);
    else expect(Math.abs(slope)).toBeLessThan(6);
  });
  const penalty = x.w.reduce((sum, entry) => sum + 6 * Math.abs(entry), 0);
  expect(objective).toBeCloseTo(penalty + dot(misfits.flat(), misfits.flat()) / 2, 8);
});

describe('where the terms of the test all but vanish', () => {
  const rows = seeded(6).matrix(60, 3);
  const over = (termOf) => ({
    variables: { w: 3 },
    terms: [rows.slice(0, 20), rows.slice(20)].map((X, k) => ({
      fn: directShard(`s${k}`, { variables: { w: 3 }, terms: [{ of: { w: X }, ...termOf(times(X, [1, -2, 3])) }] }),
      of: 'w',
    })),
  });

  it('an exact fit is solved', async () => {
    const { status, x } = await minimizeAsync(over((minus) => ({ fn: squaredL2(), minus })));
    expect(status).toBe('solved');
    expect(distance(x.w, [1, -2, 3])).toBeLessThan(1e-9);
  });

  it('a logistic fit of separable records, which has no minimiser, is not', async () => {
    const { status } = await minimizeAsync(over((scores) => ({ fn: logistic({ labels: scores.map((s) => s > 0) }) })));
    expect(status).toBe('stalled');
  });
});

describe('a shard is a function like any other', () => {
  const shard = () => directShard('east', pull([4, -2]));
  const soon = proximable({
    prox: async (u, step, out) => out.set(u.map((entry) => entry / (1 + step))),
    value: (u) => dot(u, u) / 2,
  });
  const ridge = { fn: squaredL2(), of: 'w' };
  const SWAP = [
    [0, 1],
    [1, 0],
  ];

  it.each([
    ['with a shift', () => [{ fn: shard(), of: 'w', minus: [2, 0] }, ridge], {}, [3, -1], 10],
    ['behind a map', () => [{ fn: shard(), of: { w: SWAP }, minus: [2, 0] }, ridge], {}, [-1, 3], 10],
    [
      'beside an awaited resolvent',
      () => [
        { fn: shard(), of: 'w' },
        { fn: soon, of: 'w' },
      ],
      {},
      [2, -1],
      5,
    ],
    ['within a rule', () => [{ fn: scale(shard(), 3), of: 'w' }, ridge], {}, [3, -1.5], 7.5],
    ["in the paper's iteration", () => [{ fn: shard(), of: 'w' }, ridge], { method: 'plain' }, [2, -1], 5],
  ])('%s', async (_, terms, options, optimum, value) => {
    const { status, x, objective } = await minimizeAsync({ variables: { w: 2 }, terms: terms() }, options);
    expect(status).toBe('solved');
    expect(distance(x.w, optimum)).toBeLessThan(1e-4);
    expect(objective).toBeCloseTo(value, 4);
  });

  it('with a gradient and no value', async () => {
    const cosh = smooth({ gradient: (u, out) => out.set(u.map((entry, j) => Math.sinh(entry - j - 3))) });
    const { status, x, objective } = await minimizeAsync(only(directShard('east', only(cosh))));
    expect([status, objective]).toEqual(['solved', NaN]);
    expect(distance(x.w, [3, 4])).toBeLessThan(1e-5);
  });

  it('but for blocking solves and storage', () => {
    expect(() => minimize(only(shard()))).toThrow(/returned a promise/);
    expect(() => library.serialize(only(shard()))).toThrow(library.InputError);
  });
});

describe('a problem without a solution is not solved', () => {
  const at = (value) => only(box({ lower: value, upper: value + 1 }));

  it('where shards disagree', async () => {
    const terms = [1, 5].map((value) => ({ fn: directShard(`s${value}`, at(value)), of: 'w' }));
    expect((await minimizeAsync({ variables: { w: 2 }, terms })).status).toMatch(/stalled|diverged/);
  });

  it('where the objective falls for ever', async () => {
    const shard = directShard('east', only(linear({ coefficients: [1, 2] })));
    expect((await minimizeAsync(only(shard))).status).toMatch(/stalled|diverged/);
  });

  it("where the coordinator's own constraints conflict", async () => {
    const terms = [{ fn: directShard('east', pull([1, 1])), of: 'w' }, ...at(1).terms, ...at(5).terms];
    const { status, certificate } = await minimizeAsync({ variables: { w: 2 }, terms });
    expect(status).toBe('infeasible');
    expect([...certificate.v.east]).toEqual([0, 0]);
  });

  it("where a shard's do", async () => {
    const shard = directShard('east', {
      variables: { w: 2 },
      terms: [...at(1).terms, { fn: point({ at: 7 }), of: 'w' }],
    });
    await expect(minimizeAsync(only(shard))).rejects.toThrow(/"east".*its problem is infeasible/);
  });
});

describe('rounds', () => {
  it.each(['logistic', 'hinge'])('go on without a late shard, up to the bound (%s)', async (kind) => {
    const fit = { kind, rows: [80, 50, 60], features: 3 };
    const calls = [0, 0, 0];
    let whileLate;
    const through = async (work, k) => {
      if (++calls[k] === 3 && k === 1) {
        while (calls[0] < 6) await sleep(20);
        await sleep(200);
        whileLate = calls[0] - 3;
      }
      return work();
    };
    expectAgreement(fit, await minimizeAsync(sharded(fit, shardsOf(fit, through)), { maxDelay: 3 }));
    expect(whileLate).toBe(3);
  });

  it('are counted, reported, and taken up again from a result', async () => {
    const fit = { kind: 'logistic', rows: [300, 200], features: 10 };
    let calls = 0;
    const shards = shardsOf(fit, (work, k) => ((calls += k), work()));
    const reported = [];
    const onProgress = ({ iteration }) => reported.push(iteration);
    const start = await minimizeAsync(sharded(fit, shards), { maxIterations: 4, maxDelay: 0, onProgress });
    expect([start.status, start.iterations, calls, reported]).toEqual(['iteration-limit', 4, 4, [1, 2, 3, 4]]);
    const resumed = await minimizeAsync(sharded(fit, shards), { start });
    expectAgreement(fit, resumed);
    expect((await minimizeAsync(sharded(fit, shards), { start: resumed })).iterations).toBeLessThanOrEqual(2);
  });

  it('end at a limit with the name of the shard that is awaited, and leave no memory behind', async () => {
    const shards = shardsOf(LASSO, (work, k) => (k ? new Promise(() => undefined) : work()));
    const held = sharedCore().heap.used;
    const { status, waitingFor } = await minimizeAsync(sharded(LASSO, shards), { timeLimit: 500 });
    expect([status, waitingFor, sharedCore().heap.used]).toEqual(['time-limit', ['site1'], held]);
  });

  it('fail after callTimeout, unless the question is asked again', async () => {
    const forgetful = (calls = 0) => shardsOf(LASSO, (work, k) => (k && ++calls === 2 ? new Promise(() => 0) : work()));
    await expect(minimizeAsync(sharded(LASSO, forgetful()), { callTimeout: 500 })).rejects.toThrow(BlockError);
    const { objective } = await minimizeAsync(sharded(LASSO, forgetful()), { callTimeout: 500, retries: 3 });
    expect(objective / minimize(centralised(LASSO)).objective).toBeCloseTo(1, 6);
  });
});
