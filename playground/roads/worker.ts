import { solveVI, type VIResult } from 'saddleform';
import { trafficProblem } from '../../examples/traffic/model.js';
import { serve } from '../remote/serve.js';
import type { Effort } from '../remote/slices.js';
import { PLACES, ROADS } from './network.js';

export interface Traffic {
  /** Cars on each road; undefined on one that is closed. */
  readonly flows: readonly (number | undefined)[];
  readonly effort: Effort;
}

serve<boolean[], number, Traffic>((open) => {
  const links = ROADS.filter((_, k) => open[k]);
  const reached = new Set([1]);
  for (const node of reached) for (const { from, to } of links) if (from === node) reached.add(to);
  if (!reached.has(PLACES.length)) throw new Error('No route leads from Home to Work. Open a road.');
  let latest: VIResult | undefined;
  return {
    *run(demand) {
      const trips = [{ origin: 1, destination: PLACES.length, demand }];
      const problem = trafficProblem({ links, firstThruNode: 1 }, trips);
      const before = performance.now();
      const { x, status, iterations } = (latest = solveVI(problem, { start: latest }));
      const effort = { status, iterations, milliseconds: performance.now() - before };
      yield { flows: ROADS.map((road) => x[links.indexOf(road)]), effort };
    },
  };
});
