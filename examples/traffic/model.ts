/**
 * Wardrop's equilibrium, in which no driver has a quicker route, as a variational inequality. The flows that leave one
 * origin are nonnegative and conserved at each node; link flows are the sum of those over the origins; and the
 * operator gives each link's travel time.
 */
import { affineSubspace, nonnegative, point, power, selection, sparse, tilt, transpose } from 'saddleform';
import type { Operator, Options, VI, VIPart, VIStart } from 'saddleform';
import { TrafficError } from './text.js';

/** A one-way road, which takes time·(1 + b·(flow/capacity)^power). */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly capacity: number;
  readonly time: number;
  readonly b: number;
  readonly power: number;
}

export interface Network {
  readonly links: readonly Link[];
  /** A route may start or end at a node below this one, but not pass through it. */
  readonly firstThruNode: number;
  readonly zones?: number;
}

export interface Trip {
  readonly origin: number;
  readonly destination: number;
  readonly demand: number;
}

export function travelTime({ time, b, capacity, power }: Link, flow: number): number {
  return time * b > 0 ? time * (1 + b * (Math.max(flow, 0) / capacity) ** power) : time;
}

/** The travel times, as the gradient of a linear term plus a power. */
export function travelTimes(links: readonly Link[]): Operator {
  const congests = (link: Link): boolean => link.time * link.b * link.power > 0;
  const delays = power({
    oneSided: true,
    exponent: links.map((link) => (congests(link) ? link.power + 1 : 2)),
    weight: links.map((link) =>
      congests(link) ? (link.time * link.b) / (link.power + 1) / link.capacity ** link.power : 0,
    ),
  });
  return tilt(
    delays,
    links.map((link) => travelTime(link, 0)),
  );
}

/** The nodes that can be reached from `sources` along `edges`. */
function reach(sources: Iterable<number>, edges: readonly (readonly [number, number])[]): Set<number> {
  const next = new Map<number, number[]>();
  for (const [tail, head] of edges) next.set(tail, [...(next.get(tail) ?? []), head]);
  const reached = new Set(sources);
  for (const node of reached) for (const head of next.get(node) ?? []) reached.add(head);
  return reached;
}

export function noRoute(origin: number, destination: number, demand: number): never {
  throw new TrafficError(`no route leads from ${origin} to ${destination}, for a demand of ${demand}`);
}

/** The flows that take one origin's demands to their destinations, on the links that can be of use to it. */
function flowsFrom(origin: number, demands: Map<number, number>, { links, firstThruNode }: Network): VIPart {
  const open = links
    .map(({ from, to }, index) => ({ from, to, index }))
    .filter(({ from, to }) => (from === origin || from >= firstThruNode) && to !== origin && to !== from);
  const ahead = reach(
    [origin],
    open.map(({ from, to }) => [from, to]),
  );
  const behind = reach(
    demands.keys(),
    open.map(({ from, to }) => [to, from]),
  );
  for (const [destination, demand] of demands) {
    if (!ahead.has(destination)) noRoute(origin, destination, demand);
  }
  const useful = open.filter(({ from, to }) => ahead.has(from) && behind.has(to));

  // At each node, inflow − outflow = demand. The equation of the origin follows from the others.
  const nodes = [...new Set(useful.map(({ to }) => to))];
  const rowOf = new Map(nodes.map((node, row) => [node, row]));
  const [rows, cols, values]: number[][] = [[], [], []];
  useful.forEach(({ from, to }, col) => {
    for (const node of [from, to]) {
      const row = rowOf.get(node);
      if (row === undefined) continue;
      rows.push(row);
      cols.push(col);
      values.push(node === to ? 1 : -1);
    }
  });
  const conserved = affineSubspace({
    matrix: sparse({ shape: [nodes.length, useful.length], rows, cols, values }),
    target: nodes.map((node) => demands.get(node) ?? 0),
  });
  return {
    size: useful.length,
    set: [nonnegative(), conserved],
    map: transpose(selection({ size: links.length, indices: useful.map(({ index }) => index) })),
  };
}

/** For each origin, the demand by destination, without trips that need no road. */
export function demandsByOrigin(trips: readonly Trip[]): Map<number, Map<number, number>> {
  const origins = new Map<number, Map<number, number>>();
  for (const { origin, destination, demand } of trips) {
    if (demand === 0 || origin === destination) continue;
    const demands = origins.get(origin) ?? new Map<number, number>();
    origins.set(origin, demands.set(destination, (demands.get(destination) ?? 0) + demand));
  }
  return origins;
}

/** The argument of `solveVI` whose solution `x` is the flow on each link. */
export function trafficProblem(network: Network, trips: readonly Trip[]): VI {
  const parts = [...demandsByOrigin(trips)].map(
    ([origin, demands]) => [`from ${origin}`, flowsFrom(origin, demands, network)] as const,
  );
  const problem = { size: network.links.length, operator: travelTimes(network.links) };
  return parts.length ? { ...problem, parts: Object.fromEntries(parts) } : { ...problem, set: point() };
}

/**
 * None, unless there is a circuit that takes no time. Any flow around it is an equilibrium too, and that of least norm
 * has none.
 */
export function trafficOptions({ links, firstThruNode }: Network): Options<VIStart> {
  const free = links.filter(({ time, from }) => time === 0 && from >= firstThruNode);
  const edges = free.map(({ from, to }) => [from, to] as const);
  return free.some(({ from, to }) => reach([to], edges).has(from)) ? { nearest: 'x' } : {};
}
