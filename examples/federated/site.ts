/**
 * One site, in a process of its own. It keeps its records, and answers only with the proximal point of their loss.
 * Arguments: its number, its port on 127.0.0.1 (0 for any), and the milliseconds by which it delays each answer.
 */
import { createServer, type IncomingMessage } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { minimize, squaredL2 } from 'saddleform';
import { FEATURES, recordsOf } from './data.js';

const [site, port, slowness] = process.argv.slice(2).map(Number);
const { X, y } = recordsOf(site);

async function answer(request: IncomingMessage): Promise<number[]> {
  const { u, step } = (await json(request)) as { u: number[]; step: number };
  const terms = [
    { fn: squaredL2(), of: { w: X }, minus: y },
    { fn: squaredL2({ weight: 1 / step }), of: 'w' as const, minus: u },
  ];
  // The coordinator takes the answer as exact, so it has to be far more accurate than the fit.
  const { x } = minimize({ variables: { w: FEATURES }, terms }, { tolerance: 1e-11 });
  if (slowness) await setTimeout(slowness);
  return [...x.w];
}

const server = createServer((request, response) => {
  answer(request).then(
    (point) => response.end(JSON.stringify(point)),
    (error) => response.writeHead(400).end(String(error)),
  );
});
server.listen(port, '127.0.0.1', () => process.send?.((server.address() as AddressInfo).port));
process.on('disconnect', () => process.exit());
