/** Traffic equilibria with default options, from the text of the files to the flows, against the published flows. */
import { existsSync, readFileSync } from 'node:fs';
import { solveVI } from 'saddleform';
import { trafficProblem } from '../examples/traffic/model.js';
import { parseNetwork, parseTrips } from '../examples/traffic/tntp.js';

const FOLDER = new URL('../../shared/data/traffic/', import.meta.url);
const TARGET_SECONDS = { SiouxFalls: 1, Anaheim: 30 };

function measure(name: string, target: number): (string | number)[] {
  const [net, demands, flows] = ['net', 'trips', 'flow'].map((kind) =>
    readFileSync(new URL(`${name}_${kind}.tntp`, FOLDER), 'utf8'),
  );
  const began = performance.now();
  const network = parseNetwork(net, name);
  const { status, iterations, x } = solveVI(trafficProblem(network, parseTrips(demands, name, network)));
  const seconds = (performance.now() - began) / 1000;
  const [, ...lines] = flows.trim().split('\n');
  const published = lines.map((line) => Number(line.trim().split(/\s+/)[2]));
  const error = Math.hypot(...published.map((flow, k) => flow - x[k])) / Math.hypot(...published);
  return [name, status, iterations, error.toExponential(1), '1e-4', `${seconds.toFixed(2)} s`, `under ${target} s`];
}

console.log('## Traffic equilibrium\n');
if (existsSync(FOLDER)) {
  console.log('| network | status | iterations | relative error of the flows | target | time | target |');
  console.log('|---|---|---:|---:|---:|---:|---:|');
  for (const [name, target] of Object.entries(TARGET_SECONDS)) console.log(`| ${measure(name, target).join(' | ')} |`);
  console.log('\nData: Transportation Networks for Research Core Team.');
} else console.log('Skipped: ../shared/data/traffic is absent.');
