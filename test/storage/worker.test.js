/** The Cloudflare example, called as its runtime calls it. */
import { deserialize, serialize } from 'saddleform';
import { expect, test } from 'vitest';
import worker from '../../examples/cloudflare/worker.ts';
import { flatten, linesOf } from './stored.js';

const post = (body, query = '') =>
  worker.fetch(new Request(`http://localhost/${query}`, { method: 'POST', body, duplex: 'half' }));

test.each(linesOf('problems').map((line) => deserialize(line)))('$name is solved', async ({ problem, x }) => {
  let start = deserialize(await (await post(serialize({ problem }), '?iterations=2')).text());
  const direct = ['active-set', 'proximal'].includes(start.plan.method);
  expect([start.status, start.iterations]).toEqual(direct ? ['solved', 1] : ['iteration-limit', 2]);
  for (let requests = 0; requests < 10 && start.status === 'iteration-limit'; requests++)
    start = deserialize(await (await post(serialize({ problem, start }))).text());
  expect(start.status).toBe('solved');
  expect(flatten(start.x)).toEqual(flatten(x).map((value) => expect.closeTo(value, 3)));
});

test.each([
  [undefined, 'expected JSON'],
  [serialize(null), 'serialize({ problem, start })'],
  [serialize({ problem: { q: [NaN] } }), 'q[0]'],
  [serialize({ problem: { variables: { x: 2 ** 28 }, terms: [] } }), 'memoryLimit'],
])('%s is a bad request', async (body, message) => {
  const response = await post(body);
  expect(response.status).toBe(400);
  expect((await response.json()).error).toContain(message);
});

test('an endless body is cut off, and only POST is served', async () => {
  const endless = new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(2 ** 16)) });
  expect((await post(endless)).status).toBe(413);
  expect((await worker.fetch(new Request('http://localhost/'))).status).toBe(405);
});
