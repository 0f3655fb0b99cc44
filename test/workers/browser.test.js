import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { executablePath, ISOLATED, launch, NO_CHROMIUM, reportOf, serve } from '../runtimes/browser.js';
import { MEAN } from './problems.js';

const SHARED = { count: 2, reason: 'the threads shared memory', error: 0 };
const SENT = { count: 2, reason: 'blocks went to workers by message' };
const alone = (reason) => ({ count: 1, reason: expect.stringMatching(reason) });
const w = MEAN.map((value) => expect.closeTo(value, 4));
const faults = Array(3).fill(['far', 'solved']);

async function visit(skip, headers) {
  skip(!executablePath, NO_CHROMIUM);
  const [browser, server] = await Promise.all([launch(), serve(join(import.meta.dirname, '../..'), headers)]);
  onTestFinished(() => Promise.all([browser.close(), server.close()]));
  return reportOf(browser, `${server.url}test/workers/index.html`);
}

test('a page with COOP and COEP shares memory with Web Workers', async ({ skip }) => {
  skip(availableParallelism() < 2, 'needs two cores');
  expect(await visit(skip, ISOLATED)).toEqual({ product: SHARED, blocks: SHARED, modules: { ...SENT, w }, faults });
});

test('a page without them sends blocks by message', async ({ skip }) => {
  expect(await visit(skip)).toEqual({
    product: { ...alone(/COOP and COEP/), error: 0 },
    blocks: { ...SENT, error: expect.closeTo(0, 3) },
    modules: { ...SENT, w },
    faults,
  });
});
