/** A site. On a machine of its own it would be this file, with the address of Redis. */
import { serve } from 'saddleform/cluster';
import { FEATURES, lossOf } from './data.js';

const { connection, site } = JSON.parse(process.argv[2]) as { connection: object; site: number };
process.on('disconnect', () => process.exit());

await serve({
  connection,
  name: `site ${site}`,
  shared: 'w',
  load: () => ({ variables: { w: FEATURES }, terms: [lossOf(site)] }),
});
process.send?.('ready');
