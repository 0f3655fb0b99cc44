/** Has the Worker solve a problem, over as many requests as it takes: `tsx client.ts http://localhost:8787`. */
import { deserialize, l1, type MinimizeResult, serialize, squaredL2 } from 'saddleform';

const MAX_REQUESTS = 200;
const url = process.argv[2] ?? 'http://localhost:8787';

// A line through six points, one of which is far off.
const points = [0, 1, 2, 3, 4, 5].map((t) => [1, t]);
const problem = {
  variables: { line: 2 },
  terms: [
    { fn: l1(), of: { line: points }, minus: [1, 3, 5, 70, 9, 11] },
    { fn: squaredL2({ weight: 0.01 }), of: 'line' },
  ],
};

let start: MinimizeResult<'line'> | undefined;
for (let requests = 1; requests <= MAX_REQUESTS; requests++) {
  const response = await fetch(url, { method: 'POST', body: serialize({ problem, start }) });
  const text = await response.text();
  if (!response.ok) throw new Error(`${response.status}: ${text}`);
  start = deserialize<MinimizeResult<'line'>>(text);
  console.log(`request ${requests}: ${start.status}, line ${Array.from(start.x.line, (c) => c.toFixed(4)).join(' ')}`);
  if (start.status !== 'iteration-limit') break;
}
