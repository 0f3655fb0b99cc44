/** Newton's method for smooth objectives (assembly/methods/newton/): when it is chosen, and with which factor. */
import { engineFootprint } from '../../engine/layout.js';
import type { Method, Proposal, Situation } from '../../engine/method.js';
import { problemFootprint } from '../../engine/problem.js';
import { analysisCost, denseCosts } from '../../ir/costs.js';
import type { Costs } from '../../ir/system.js';
import type { Arena } from '../../wasm/arena.js';
import { buildFactor } from '../../wasm/factor/index.js';
import { hasRidge, isQuadratic, type Objective, objectiveOf } from './objective.js';
import {
  COST_PER_ROW,
  DIAGONAL_PRICE,
  FACTORISATIONS,
  MOST_FACTOR_COST,
  NEGLIGIBLE_FACTOR_COST,
  NEGLIGIBLE_ITERATION_COST,
  SPARSE_ADVANTAGE,
  WORTH_WITH_RIDGE,
  WORTH_WITHOUT_RIDGE,
} from './tuning.js';
import { allocateNewton, type Choice, denseBytes, workspaceBytes } from './workspace.js';

/**
 * `room` is the bytes left for a factor, and `iteration` the cost of an iteration without one. For a `run` under way,
 * the choice is undefined unless it is a better factor than the run has.
 */
function chooseFactor(
  arena: Arena,
  objective: Objective,
  room: number,
  iteration: number,
  run: Situation['run'],
): Choice | undefined {
  const { n, m, hessian, coupling } = objective;
  const maps = [...hessian, ...coupling].map(({ map }) => map);
  const delicate = iteration < NEGLIGIBLE_ITERATION_COST;
  const diagonal = run ? undefined : { dense: false, price: DIAGONAL_PRICE, delicate: false };
  if (!maps.every(({ entries }) => entries)) return diagonal;
  const cost = denseCosts(n, m, false, true).factorise;
  const fits = !objective.dual && cost <= MOST_FACTOR_COST && denseBytes(objective) <= room;
  const dense = { dense: true, price: cost / iteration, delicate };
  if (fits && cost <= Math.max(NEGLIGIBLE_FACTOR_COST, WORTH_WITH_RIDGE * iteration)) return dense;
  if (!maps.length) return diagonal;

  // A run has earned a factor once it has cost as much as its factorisations would.
  const earned = (run?.iterations ?? 0) / (isQuadratic(objective) ? 1 : FACTORISATIONS);
  const upfront =
    hasRidge(objective) && !maps.some(({ writeDense }) => writeDense) ? WORTH_WITH_RIDGE : WORTH_WITHOUT_RIDGE;
  const worth = Math.max(earned, upfront) * iteration;
  const budget = Math.min(Math.max(NEGLIGIBLE_FACTOR_COST, worth), fits ? cost / SPARSE_ADVANTAGE : MOST_FACTOR_COST);
  const entries = maps.reduce((count, map) => count + (map.writeDense ? 0 : map.cost), 0);
  const untried = !run || (!run.plan.factor && earned > upfront);
  const affordable = ({ factorise, bytes }: Costs): boolean => factorise <= budget && bytes <= room;
  const factor =
    untried &&
    analysisCost(0, entries) <= budget / SPARSE_ADVANTAGE &&
    buildFactor(arena, { ...objective, symmetric: true }, affordable);
  if (factor) return { factor, dense: false, price: factor.costs.factorise / iteration, delicate };
  return fits && cost <= worth ? dense : diagonal;
}

export const proposeNewton: Proposal = (arena, { inclusion, iterationCost, run }) => {
  // A run of another method was declined at its start, or has failed here.
  if (run && run.plan.method.name !== 'newton') return undefined;
  const objective = objectiveOf(inclusion);
  if (!objective) return undefined;
  const room = arena.room - problemFootprint(inclusion) - engineFootprint(inclusion) - workspaceBytes(objective);
  if (room < 0) return undefined;
  const cost = iterationCost + COST_PER_ROW * (objective.n + objective.m);
  const choice = chooseFactor(arena, objective, room, cost, run);
  if (!choice) return undefined;
  const method: Method = {
    name: 'newton',
    kernel: 'newtonMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    improvable: !choice.dense,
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
    cost: choice.dense || choice.factor ? cost * (1 + choice.price) : cost,
  };
};
