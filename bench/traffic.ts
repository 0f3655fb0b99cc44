/** Traffic equilibria with default options, from the text of the files to the flows, against the published flows. */
import { readFileSync } from 'node:fs';
import { solveVI } from 'saddleform';
import { trafficProblem } from '../examples/traffic/model.js';
import { parseNetwork, parseTrips } from '../examples/traffic/tntp.js';
import { dataFolder } from './common/data.js';
import { duration, printTable, printTargetChecks } from './common/table.js';
import { timed } from './common/time.js';

const FOLDER = dataFolder('traffic');
const TARGET_SECONDS = { SiouxFalls: 1, Anaheim: 30 };
const ACCURACY = 1e-4;

function measure(name: string, seconds: number) {
  const [net, demands, flows] = ['net', 'trips', 'flow'].map((kind) =>
    readFileSync(new URL(`${name}_${kind}.tntp`, FOLDER), 'utf8'),
  );
  const { ms, value } = timed(() => {
    const network = parseNetwork(net, name);
    return solveVI(trafficProblem(network, parseTrips(demands, name, network)));
  });
  const { status, iterations, x } = value;
  const [, ...lines] = flows.trim().split('\n');
  const published = lines.map((line) => Number(line.trim().split(/\s+/)[2]));
  const error = Math.hypot(...published.map((flow, k) => flow - x[k])) / Math.hypot(...published);
  return {
    row: [name, status, iterations, error.toExponential(1), duration(ms)],
    work: `traffic in ${name}, to ${ACCURACY.toExponential()}`,
    measured: duration(ms),
    target: `under ${seconds} s`,
    met: status === 'solved' && error <= ACCURACY && ms < 1000 * seconds,
  };
}

const runs = Object.entries(TARGET_SECONDS).map(([name, seconds]) => measure(name, seconds));
console.log('## Traffic equilibrium\n');
printTable(
  ['network', 'status', 'iterations', 'relative error of the flows', 'time'],
  runs.map(({ row }) => row),
);
printTargetChecks(runs);
console.log('Data: Transportation Networks for Research Core Team.');
