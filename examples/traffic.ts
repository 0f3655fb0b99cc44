/** Prints the equilibrium flow on each link of a road network: `npm run -s example:traffic -- NET TRIPS`. Progress goes to stderr. */
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError } from 'saddleform';
import { assignTraffic } from './traffic/routes.js';
import { decode, TrafficError } from './traffic/text.js';
import { parseNetwork, parseTrips } from './traffic/tntp.js';

const QUIET_MILLISECONDS = 1000;

function read(file: string): string {
  try {
    // npm runs a script from the package's root, and says where it was called from.
    return decode(readFileSync(resolve(process.env.INIT_CWD ?? '.', file)));
  } catch (error) {
    throw new TrafficError(`${file}: cannot be read: ${(error as Error).message}`);
  }
}

try {
  const files = process.argv.slice(2);
  if (files.length !== 2) throw new TrafficError('usage: npm run -s example:traffic -- NET TRIPS');
  const network = parseNetwork(read(files[0]), files[0]);
  const trips = parseTrips(read(files[1]), files[1], network, console.warn);

  const x = assignTraffic(network, trips, ({ round, routes, gap }) => {
    // A small network is done before anyone would wonder.
    if (performance.now() > QUIET_MILLISECONDS)
      console.error(`round ${round}: ${routes} routes, relative gap ${gap.toExponential(1)}`);
  });
  console.log(network.links.map(({ from, to }, k) => `${from} ${to} ${Number(x[k].toPrecision(9))}`).join('\n'));
} catch (error) {
  if (!(error instanceof TrafficError || error instanceof InputError)) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
