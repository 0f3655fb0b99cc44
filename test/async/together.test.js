import { box, minimize, minimizeAsync } from 'saddleform';
import { afterEach, expect, it, vi } from 'vitest';
import { distance } from '../algebra.js';
import { consensus, turns } from './consensus.js';

afterEach(() => vi.restoreAllMocks());

it.each([
  [{}, true],
  [{}, false],
  [{ factorize: false }, true],
  [{ factorize: false }, false],
])('prompt promises take the very iterations of blocking calls, with %o (named: %s)', async (options, named) => {
  const calls = [0, 0];
  const counted = (side, through) => {
    const { problem } = consensus({ named, through: (work) => (calls[side]++, through(work)) });
    return { ...problem, terms: [...problem.terms, { fn: box({ upper: 1 }), of: { w: [[1, 2, 3, 4, 5]] } }] };
  };
  const awaited = await minimizeAsync(
    counted(0, (work) => turns(1).then(work)),
    { ...options, retries: 0 },
  );
  const blocking = await minimizeAsync(
    counted(1, (work) => work()),
    options,
  );
  expect(awaited.status).toBe('solved');
  expect(awaited).toEqual(blocking);
  expect(calls[0]).toBe(calls[1]);
});

/** In each iteration another site is late, on a clock that only the late calls move. */
function lateInTurn(sites) {
  let now = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => now);
  const calls = new Array(sites).fill(0);
  const through = async (work, site) => {
    const late = calls[site]++ % sites === site;
    await turns(late ? 3 : 1);
    if (late) now += 100;
    work();
  };
  return consensus({ sites, through });
}

it('very uneven latencies lead to the asynchronous iteration, and the count goes on', async () => {
  const { problem, optimum } = lateInTurn(12);
  const reported = [];
  const onProgress = ({ iteration }) => reported.push(iteration);
  const { status, x, plan, iterations } = await minimizeAsync(problem, { tolerance: 1e-9, onProgress });
  expect([status, plan.method, reported.at(-1)]).toEqual(['solved', 'saddle', iterations]);
  expect(reported).toEqual(reported.toSorted((a, b) => a - b));
  expect(distance(x.w, optimum)).toBeLessThan(1e-6);
});

it('but not under maxDelay 0', async () => {
  const { status, plan } = await minimizeAsync(lateInTurn(12).problem, { tolerance: 1e-9, maxDelay: 0 });
  expect([status, plan.method]).toEqual(['solved', minimize(consensus({ sites: 12 }).problem).plan.method]);
});
