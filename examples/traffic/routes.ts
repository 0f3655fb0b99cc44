/**
 * Wardrop's equilibrium by column generation. A city has far too many routes to list, and few are used. So each round
 * adds every trip's quickest route at the present travel times, and minimises Beckmann's objective over the routes
 * known so far. That problem is a small share of the one in model.ts, which has a flow for every origin on every link.
 */
import { minimize, separableSum, simplex, sparse } from 'saddleform';
import { demandsByOrigin, type Network, noRoute, travelTime, travelTimes, type Trip } from './model.js';
import { router } from './shortest.js';
import { TrafficError } from './text.js';

interface Route {
  readonly links: readonly number[];
  flow: number;
}

interface Pair {
  readonly destination: number;
  readonly demand: number;
  routes: Route[];
}

export interface Round {
  readonly round: number;
  readonly routes: number;
  /** The share of all travel time that drivers would save by each taking their quickest route. */
  readonly gap: number;
}

/** Flows converge more slowly than the gap. The rounds end at the first gap, or at the second once they stop gaining. */
const FINE_GAP = 1e-12;
const FAIR_GAP = 1e-7;
const TOLERANCE = 1e-10;
const MOST_ROUNDS = 100;
/** New routes matter more than accuracy on the old ones, so a round has this many iterations, and more once they gain little. */
const FIRST_ITERATIONS = 300;

function linkFlows(pairs: readonly Pair[], count: number): Float64Array {
  const flows = new Float64Array(count);
  for (const { routes } of pairs) for (const { links, flow } of routes) for (const link of links) flows[link] += flow;
  return flows;
}

/** Spreads each demand over its routes. A link that all of a pair's routes take carries its demand whatever happens. */
function rebalance(
  pairs: readonly Pair[],
  network: Network,
  flows: Float64Array,
  times: Float64Array,
  maxIterations: number,
): void {
  const open = pairs.filter(({ routes }) => routes.length > 1);
  const minus = flows.map((flow) => -flow);
  const [rows, cols, start]: number[][] = [[], [], []];
  for (const { routes } of open) {
    const common = new Set(routes[0].links.filter((link) => routes.every(({ links }) => links.includes(link))));
    for (const { links, flow } of routes) {
      for (const link of links) {
        if (common.has(link)) continue;
        rows.push(link);
        cols.push(start.length);
        minus[link] += flow;
      }
      start.push(flow);
    }
  }
  const uses = sparse({ shape: [flows.length, start.length], rows, cols, values: rows.map(() => 1) });
  const demands = open.map(({ demand, routes }) => ({ fn: simplex({ total: demand }), size: routes.length }));
  const { x } = minimize(
    {
      variables: { flow: start.length },
      terms: [
        { fn: separableSum(...demands), of: 'flow' },
        { fn: travelTimes(network.links), of: { flow: uses }, minus, name: 'time' },
      ],
    },
    { start: { x: { flow: start }, v: { time: times } }, tolerance: TOLERANCE, maxIterations },
  );
  open.flatMap(({ routes }) => routes).forEach((route, k) => (route.flow = x.flow[k]));
}

/** The flow on each link. */
export function assignTraffic(network: Network, trips: readonly Trip[], report?: (round: Round) => void): Float64Array {
  const origins = [...demandsByOrigin(trips)].map(([origin, demands]) => ({
    origin,
    pairs: [...demands].map(([destination, demand]): Pair => ({ destination, demand, routes: [] })),
  }));
  const all = origins.flatMap(({ pairs }) => pairs);
  const search = router(network);
  for (let round = 0, lastGap = Infinity, iterations = FIRST_ITERATIONS; round <= MOST_ROUNDS; round++) {
    const flows = linkFlows(all, network.links.length);
    const times = flows.map((flow, k) => travelTime(network.links[k], flow));
    const timeOf = (links: readonly number[]): number => links.reduce((sum, link) => sum + times[link], 0);
    let [spent, least, count] = [0, 0, 0];
    for (const { origin, pairs } of origins) {
      const routeTo = search(origin, times);
      for (const pair of pairs) {
        const { destination, demand } = pair;
        const links = routeTo(destination) ?? noRoute(origin, destination, demand);
        const time = timeOf(links);
        const used = pair.routes.filter(({ flow }) => flow > 0);
        for (const route of used) spent += route.flow * timeOf(route.links);
        least += demand * time;
        const known = used.some((route) => timeOf(route.links) <= time);
        pair.routes = known ? used : [...used, { links, flow: round ? 0 : demand }];
        count += pair.routes.length;
      }
    }
    if (!round) continue;
    const gap = spent && Math.max(1 - least / spent, 0);
    report?.({ round, routes: count, gap });
    const gaining = gap < lastGap / 2;
    if (gap <= (gaining ? FINE_GAP : FAIR_GAP)) return flows;
    if (!gaining) iterations = Math.min(2 * iterations, 16 * FIRST_ITERATIONS);
    lastGap = gap;
    rebalance(all, network, flows, times, iterations);
  }
  throw new TrafficError(`no equilibrium after ${MOST_ROUNDS} rounds`);
}
