/** Road networks for tests, and Wardrop's condition checked by shortest paths. */
import { seeded } from '../random.js';

/** Two routes from 1 to 2 that take 10 + 0.1·flow and 20 + 0.1·flow, for 300 drivers. */
export const NET = `<NUMBER OF ZONES> 2
<NUMBER OF NODES> 3
<FIRST THRU NODE> 1
<NUMBER OF LINKS> 3
<END OF METADATA>

~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;
\t3\t2\t100\t1\t10\t0\t4\t0\t0\t1\t;
\t1\t2\t100\t1\t10\t1\t1\t0\t0\t1\t;
\t1\t3\t100\t1\t10\t1\t1\t0\t0\t1\t;
`;
export const TRIPS = `<NUMBER OF ZONES> 2
<TOTAL OD FLOW> 307.0
<END OF METADATA>

Origin \t1
    1 :      7.0;     2 :    300.0;
Origin \t2
    1 :      0.0;
`;
export const FLOWS = [100, 200, 100];

/** A grid of two-way streets with mixed cost curves, and demands among its first nodes. */
export function town(seed, side = 4, zones = 5) {
  const random = seeded(seed);
  const links = [];
  for (let node = 1; node <= side * side; node++) {
    for (const other of [node % side ? node + 1 : Infinity, node + side].filter((other) => other <= side * side)) {
      for (const [from, to] of [
        [node, other],
        [other, node],
      ]) {
        const [capacity, time] = [200 + 800 * random.uniform(), 1 + 5 * random.uniform()];
        links.push({
          from,
          to,
          capacity,
          time,
          b: 0.15 * random.integer(0, 4),
          power: [0, 0.5, 1, 2.5, 4, 6][random.integer(0, 5)],
        });
      }
    }
  }
  const trips = Array.from({ length: zones * zones }, (_, k) => ({
    origin: 1 + Math.floor(k / zones),
    destination: 1 + (k % zones),
    demand: 100 * random.integer(0, 5),
  }));
  return { network: { links, firstThruNode: 1 }, trips };
}

/** The share of all travel time that quicker routes would save, and the worst imbalance at a node over all demand. */
export function wardrop({ links, firstThruNode }, trips, flows) {
  const times = links.map(({ time, b, capacity, power }, k) => time * (1 + b * (flows[k] / capacity) ** power));
  const balance = new Map();
  const move = (from, to, amount) => {
    balance.set(from, (balance.get(from) ?? 0) - amount);
    balance.set(to, (balance.get(to) ?? 0) + amount);
  };
  let [least, spent, total] = [0, 0, 0];
  for (const { origin, destination, demand } of trips.filter(({ demand }) => demand)) {
    const arrival = { [origin]: 0 };
    for (let round = 0; round < links.length; round++) {
      links.forEach(({ from, to }, k) => {
        if (from in arrival && (from === origin || from >= firstThruNode))
          arrival[to] = Math.min(arrival[to] ?? Infinity, arrival[from] + times[k]);
      });
    }
    least += demand * arrival[destination];
    total += demand;
    move(destination, origin, demand);
  }
  links.forEach(({ from, to }, k) => {
    spent += times[k] * flows[k];
    move(from, to, flows[k]);
  });
  return { excess: Math.abs(1 - least / spent), imbalance: Math.max(...[...balance.values()].map(Math.abs)) / total };
}
