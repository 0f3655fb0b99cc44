/** Newton's method for smooth objectives (assembly/methods/newton/): when it is chosen, and with which factor. */
import { engineFootprint } from '../../engine/layout.js';
import type { Method, Proposal } from '../../engine/method.js';
import { problemFootprint } from '../../engine/problem.js';
import { analysisCost, denseCosts } from '../../ir/costs.js';
import type { Arena } from '../../wasm/arena.js';
import { buildFactor } from '../../wasm/factor/index.js';
import { hasRidge, type Objective, objectiveOf } from './objective.js';
import {
  COST_PER_ROW,
  DIAGONAL_PRICE,
  LARGEST_RESERVE,
  MOST_FACTOR_COST,
  NEGLIGIBLE_FACTOR_COST,
  NEGLIGIBLE_ITERATION_COST,
  SPARSE_ADVANTAGE,
  WORTH_WITH_RIDGE,
  WORTH_WITHOUT_RIDGE,
} from './tuning.js';
import { allocateNewton, type Choice, denseBytes, workspaceBytes } from './workspace.js';

/** `room` is the bytes left for a factor, and `iteration` the cost of an iteration without one. */
function chooseFactor(arena: Arena, objective: Objective, room: number, iteration: number): Choice {
  const { n, m, hessian, coupling } = objective;
  const maps = [...hessian, ...coupling].map(({ map }) => map);
  const delicate = iteration < NEGLIGIBLE_ITERATION_COST;
  const diagonal = { denseAt: Infinity, price: DIAGONAL_PRICE, delicate: false };
  if (!maps.every(({ entries }) => entries)) return diagonal;
  const cost = denseCosts(n, m, false, true).factorise;
  const fits = !objective.dual && cost <= MOST_FACTOR_COST && denseBytes(objective) <= room;
  const dense = { denseAt: 0, price: cost / iteration, delicate };
  if (fits && cost <= Math.max(NEGLIGIBLE_FACTOR_COST, WORTH_WITH_RIDGE * iteration)) return dense;
  if (!maps.length) return diagonal;

  const worth = (hasRidge(objective) ? WORTH_WITH_RIDGE : WORTH_WITHOUT_RIDGE) * iteration;
  const budget = Math.min(Math.max(NEGLIGIBLE_FACTOR_COST, worth), fits ? cost / SPARSE_ADVANTAGE : MOST_FACTOR_COST);
  const entries = maps.reduce((count, map) => count + (map.writeDense ? 0 : map.cost), 0);
  const factor =
    analysisCost(0, entries) <= budget / SPARSE_ADVANTAGE &&
    buildFactor(
      arena,
      { ...objective, symmetric: true },
      ({ factorise, bytes }) => factorise <= budget && bytes <= room,
    );
  if (!factor && fits && cost <= worth) return dense;
  const reserved = fits && n <= LARGEST_RESERVE && denseBytes(objective) + (factor ? factor.costs.bytes : 0) <= room;
  const denseAt = reserved ? dense.price : Infinity;
  return factor ? { factor, denseAt, price: factor.costs.factorise / iteration, delicate } : { ...diagonal, denseAt };
}

export const proposeNewton: Proposal = (arena, { inclusion, iterationCost, run }) => {
  // A run that has been given to another method was declined at its start, or has failed here.
  const objective = !run && objectiveOf(inclusion);
  if (!objective) return undefined;
  const room = arena.room - problemFootprint(inclusion) - engineFootprint(inclusion) - workspaceBytes(objective);
  if (room < 0) return undefined;
  const cost = iterationCost + COST_PER_ROW * (objective.n + objective.m);
  const choice = chooseFactor(arena, objective, room, cost);
  const method: Method = {
    name: 'newton',
    kernel: 'newtonMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    stateSize: ({ n, m }) => [n + m, n + m],
    allocate: (space) => allocateNewton(space, inclusion, objective, choice),
  };
  // The cost sets the number of steps between looks at the limits, and a step may factorise.
  return {
    method,
    plain: false,
    memory: 0,
    period: 0,
    sweeps: 0,
    factor: choice.factor,
    cost: cost * (1 + choice.price),
  };
};
