/** A process that serves some shards. Sent a point, it returns their losses there, for the independent check. */
import { dense, logistic } from 'saddleform';
import { serve } from 'saddleform/cluster';
import { lossAt, marginsOf, type Part } from './data.js';

const { connection, parts } = JSON.parse(process.argv[2]) as { connection: object; parts: Part[] };
const data = parts.map(marginsOf);
process.on('disconnect', () => process.exit());

for (const [k, { name, rows, features }] of parts.entries()) {
  const terms = [{ fn: logistic(), of: { w: dense({ shape: [rows, features], values: data[k] }) } }];
  await serve({ connection, name, shared: 'w', load: () => ({ variables: { w: features }, terms }) });
}
process.on('message', (w: number[]) => process.send?.(data.map((values) => lossAt(values, Float64Array.from(w)))));
process.send?.('ready');
