/** Traffic equilibria with default options, from the text of the files to the flows, against the published flows. */
import { readFileSync } from 'node:fs';
import { solveVI } from 'saddleform';
import { type Network, trafficOptions, trafficProblem, type Trip } from '../examples/traffic/model.js';
import { assignTraffic } from '../examples/traffic/routes.js';
import { parseNetwork, parseTrips } from '../examples/traffic/tntp.js';
import { dataFolder, sum } from './common/data.js';
import { duration, printTable } from './common/table.js';
import { timed } from './common/time.js';

const FOLDER = dataFolder('traffic');

const MODELS = {
  routes: assignTraffic,
  origins: (network: Network, trips: Trip[]) => solveVI(trafficProblem(network, trips), trafficOptions(network)).x,
};

const beckmann = ({ links }: Network, flows: ArrayLike<number>): number =>
  sum(links.length, (k) => {
    const { time, b, capacity, power } = links[k];
    return time * flows[k] * (1 + (b * (Math.max(flows[k], 0) / capacity) ** power) / (power + 1));
  });

function measure(name: string, model: keyof typeof MODELS): string[] {
  const [net, demands, flows] = ['net', 'trips', 'flow'].map((kind) =>
    readFileSync(new URL(`${name}_${kind}.tntp`, FOLDER), 'utf8'),
  );
  const { ms, value } = timed(() => {
    const network = parseNetwork(net, name);
    return { network, x: MODELS[model](network, parseTrips(demands, name, network)) };
  });
  const [, ...lines] = flows.trim().split('\n');
  const published = lines.map((line) => Number(line.trim().split(/\s+/)[2]));
  const error = Math.abs(beckmann(value.network, value.x) / beckmann(value.network, published) - 1);
  return [name, model, error.toExponential(1), duration(ms)];
}

console.log('## Traffic equilibrium\n');
printTable(
  ['network', 'flows by', "relative error of Beckmann's objective", 'time'],
  [
    ...['SiouxFalls', 'Anaheim', 'Winnipeg'].map((name) => measure(name, 'routes')),
    ...['SiouxFalls', 'Anaheim'].map((name) => measure(name, 'origins')),
  ],
);
console.log('Data: Transportation Networks for Research Core Team.');
