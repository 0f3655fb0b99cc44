import { getEventListeners } from 'node:events';
import { BlockError, l1, minimize, minimizeAsync } from 'saddleform';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { sharedCore } from '../../src/wasm/core.ts';
import { distance } from '../algebra.js';
import { consensus, sleep, turns } from './consensus.js';

const broken = new Error('out of order');
const never = () => new Promise(() => undefined);
const soon = (work) => turns(1).then(work);

/** Each kind of fault: how healthy calls answer, what a faulty one does, and what the message says. */
const FAULTS = {
  'a rejection': [soon, () => Promise.reject(broken), /out of order/],
  'a throw among promises': [
    soon,
    () => {
      throw broken;
    },
    /out of order/,
  ],
  'a throw with no promise': [
    (work) => work(),
    () => {
      throw broken;
    },
    /out of order/,
  ],
  'a promise of NaN': [soon, (out) => soon(() => out.fill(NaN)), /out\[0\] is NaN/],
  'Infinity with no promise': [(work) => work(), (out) => out.fill(Infinity), /out\[0\] is Infinity/],
  'a call that never returns': [soon, never, /no answer within 300 ms/, { callTimeout: 300 }],
};

/** Site 2 misbehaves in its calls `first` to `last`. */
function faulty(healthy, fault, first, last = Infinity) {
  let calls = 0;
  const through = (work, site, out) => (site === 2 && ++calls >= first && calls <= last ? fault(out) : healthy(work));
  return consensus({ through });
}

let timers, held, controller;

beforeEach(() => {
  const [set, clear] = [setTimeout, clearTimeout];
  timers = new Set();
  vi.stubGlobal('setTimeout', (action, delay) => {
    const timer = set(() => (timers.delete(timer), action()), delay);
    timers.add(timer);
    return timer;
  });
  vi.stubGlobal('clearTimeout', (timer) => (timers.delete(timer), clear(timer)));
  held = sharedCore().heap.used;
  controller = new AbortController();
});

afterEach(() => {
  vi.unstubAllGlobals();
  expect(timers.size).toBe(0);
  expect(sharedCore().heap.used).toBe(held);
  expect(getEventListeners(controller.signal, 'abort')).toEqual([]);
});

const guarded = (options) => ({ signal: controller.signal, timeLimit: 1e6, ...options });

describe.each(Object.entries(FAULTS))('%s', (_, [healthy, fault, message, options]) => {
  it.each([1, 12])('in call %i names the block and leaves a state to resume from', async (first) => {
    const { problem, optimum } = faulty(healthy, fault, first);
    const error = await minimizeAsync(problem, guarded(options)).catch((error) => error);
    expect(error).toBeInstanceOf(BlockError);
    expect(error.block).toBe('site2');
    expect(error.message).toMatch(/"site2" \(terms\[3\]\.fn\.prox\)/);
    expect(error.message).toMatch(message);
    expect(error.cause.message).toMatch(message);
    expect(error.result.status).toBe('aborted');
    if (first > 1) expect(distance(error.result.x.w, optimum)).toBeLessThan(0.5 * distance([0, 0, 0, 0, 0], optimum));
    const resumed = await minimizeAsync(consensus({ through: healthy }).problem, { start: error.result });
    expect(resumed.status).toBe('solved');
    expect(distance(resumed.x.w, optimum)).toBeLessThan(1e-5);
  });

  it('is retried on request, so often and no more', async () => {
    const retrying = guarded({ ...options, retries: 2, retryDelay: 1 });
    const { problem, optimum } = faulty(healthy, fault, 5, 6);
    const { status, x } = await minimizeAsync(problem, retrying);
    expect(status).toBe('solved');
    expect(distance(x.w, optimum)).toBeLessThan(1e-5);
    await expect(minimizeAsync(faulty(healthy, fault, 5, 7).problem, retrying)).rejects.toThrow(/failed 3 times/);
  });
});

it.each([1, 6])('an abort ends the wait for call %i and names the block', async (first) => {
  const hang = () => (void turns(200).then(() => controller.abort()), never());
  const { status, waitingFor } = await minimizeAsync(faulty(soon, hang, first).problem, guarded({ maxDelay: 3 }));
  expect([status, waitingFor]).toEqual(['aborted', ['site2']]);
});

it('the time limit ends a wait', async () => {
  const { status, waitingFor } = await minimizeAsync(faulty(soon, never, 1).problem, guarded({ timeLimit: 300 }));
  expect(status).toBe('time-limit');
  expect(waitingFor).toContain('site2');
});

it('an abort ends the pause before a retry', async () => {
  const fail = () => (void turns(5).then(() => controller.abort()), Promise.reject(broken));
  const options = guarded({ retries: Infinity, retryDelay: 1e6, callTimeout: 1e6 });
  expect((await minimizeAsync(faulty(soon, fail, 3).problem, options)).status).toBe('aborted');
});

it('a signal that is already aborted makes no call', async () => {
  const through = vi.fn();
  controller.abort();
  expect((await minimizeAsync(consensus({ through }).problem, guarded())).status).toBe('aborted');
  expect(through).not.toHaveBeenCalled();
});

it('an answer that comes after its time-out is not taken for that of the retry', async () => {
  let late;
  const { problem, optimum } = faulty(soon, (out) => (late = sleep(350).then(() => out.fill(1e9))), 4, 4);
  const { x } = await minimizeAsync(problem, { callTimeout: 300, retries: 1, retryDelay: 100 });
  await late;
  expect(distance(x.w, optimum)).toBeLessThan(1e-5);
});

it('calls that settle after the end touch no Wasm memory and start nothing', async () => {
  const settle = [];
  const through = (_, site, out) =>
    new Promise((resolve, reject) => settle.push(() => (site % 2 ? reject(broken) : resolve(void out.fill(7)))));
  const pending = minimizeAsync(consensus({ through }).problem, guarded({ retries: 5, retryDelay: 0 }));
  controller.abort();
  await pending;
  minimize({ variables: { w: 50 }, terms: [{ fn: l1(), of: 'w' }] });
  const image = () => Buffer.from(sharedCore().memory.buffer.slice(0));
  const before = image();
  for (const action of settle) action();
  await sleep(10);
  expect(settle).toHaveLength(4);
  expect(image().equals(before)).toBe(true);
});

it('an error from onProgress rejects as it is', async () => {
  const onProgress = () => {
    throw broken;
  };
  await expect(
    minimizeAsync(consensus({ through: soon }).problem, guarded({ onProgress, callTimeout: 1e6 })),
  ).rejects.toBe(broken);
});

it('solves side by side do not disturb each other', async () => {
  const cases = [3, 4, 5].map((sites) => consensus({ sites, size: 40 * sites, through: soon }));
  const results = await Promise.all(cases.map(({ problem }) => minimizeAsync(problem)));
  results.forEach(({ x }, index) => expect(distance(x.w, cases[index].optimum)).toBeLessThan(1e-5));
});
