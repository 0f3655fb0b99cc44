/** Quickest routes from one origin, by Dijkstra's algorithm. */
import TinyQueue from 'tinyqueue';
import type { Network } from './model.js';

/** The links of the quickest route to a node, last first; undefined if there is no route. */
export type RouteTo = (destination: number) => number[] | undefined;

export function router({ links, firstThruNode }: Network): (origin: number, times: ArrayLike<number>) => RouteTo {
  const leaving = new Map<number, number[]>();
  links.forEach(({ from }, index) => leaving.set(from, [...(leaving.get(from) ?? []), index]));
  return (origin, times) => {
    const arrivals = new Map([[origin, { node: origin, time: 0, by: -1 }]]);
    const queue = new TinyQueue([...arrivals.values()], (a, b) => a.time - b.time);
    for (let here = queue.pop(); here; here = queue.pop()) {
      if (here !== arrivals.get(here.node) || (here.node < firstThruNode && here.node !== origin)) continue;
      for (const by of leaving.get(here.node) ?? []) {
        const next = { node: links[by].to, time: here.time + times[by], by };
        if (next.time >= (arrivals.get(next.node)?.time ?? Infinity)) continue;
        arrivals.set(next.node, next);
        queue.push(next);
      }
    }
    return (destination) => {
      const route = [];
      let at = arrivals.get(destination);
      for (; at && at.by >= 0; at = arrivals.get(links[at.by].from)) route.push(at.by);
      return at && route;
    };
  };
}
