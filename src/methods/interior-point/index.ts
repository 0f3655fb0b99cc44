/** The interior-point method (assembly/methods/interior-point/), and when it is worth its cost. */
import { engineFootprint } from '../../engine/layout.js';
import type { Method, Plan, Proposal, Situation } from '../../engine/method.js';
import { problemFootprint } from '../../engine/problem.js';
import { expand } from '../../inclusion/expand.js';
import { blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../../inclusion/inclusion.js';
import { withinMemory } from '../../input/error.js';
import type { Primitive } from '../../ir/operator.js';
import { countEntries } from '../../ir/pieces.js';
import type { Costs } from '../../ir/system.js';
import type { Arena } from '../../wasm/arena.js';
import { buildFactor } from '../../wasm/factor/index.js';
import { programOf } from './program.js';
import { equilibrate } from './scaling.js';
import { reduce } from './system.js';
import {
  CONIC_SLOWDOWN,
  COST_PER_CUBE,
  COST_PER_ENTRY,
  COST_PER_PRODUCT,
  EXPECTED_ITERATIONS,
  EXPECTED_SOLVES,
  LAST_RESORT_COST,
  MOST_COORDINATES,
  MOST_TREND,
  SET_UP_COST,
  SET_UP_COST_PER_COORDINATE,
  SET_UP_COST_PER_ENTRY,
  TAKEOVER_RATIO,
} from './tuning.js';
import { allocateInterior } from './workspace.js';

function isAccepted(op: Primitive): boolean {
  const kind = op.structure?.()?.kind;
  return kind === 'piecewise' || kind === 'cones';
}

function hasCones(op?: Primitive): boolean {
  const structure = op?.value === 'indicator' ? op.structure?.() : undefined;
  return structure?.kind === 'parts' ? structure.parts.some(hasCones) : structure?.kind === 'cones';
}

/** Whether it has curved cones and no quadratic term. Splitting, with its finish, is quicker on most linear programs. */
function isConicProgram(inclusion: Inclusion): boolean {
  const ops = blocksOf(inclusion).map(({ resolvent }) => resolvent);
  return !forwardsOf(inclusion).length && !ops.some((op) => op?.affine) && ops.some(hasCones);
}

/** The most that a whole run may cost. */
function budgetOf({ inclusion, iterationCost, warm, run }: Situation): number {
  if (run?.failed) return LAST_RESORT_COST;
  if (run) {
    // Errors also rise for a while in runs that go well, so a rise counts by its root.
    const trend = Math.min(run.growth, Math.sqrt(run.growth), MOST_TREND);
    return TAKEOVER_RATIO * run.spent * Math.max(trend, 1 / MOST_TREND);
  }
  return !warm && isConicProgram(inclusion) ? Math.min(CONIC_SLOWDOWN * iterationCost, LAST_RESORT_COST) : 0;
}

/** Undefined if an iteration would cost more than `allowed`. */
function planWithin(arena: Arena, inclusion: Inclusion, allowed: number): Plan | undefined {
  const expansion = expand(inclusion, isAccepted);
  if (!expansion) return undefined;
  const program = programOf(expansion.inclusion);
  const { n, data, matrix, hessian, cones } = program;
  const passes =
    COST_PER_ENTRY * (2 * data.length - n) + COST_PER_PRODUCT * matrix.values.length + hessian.values.length;
  const own = cones.reduce(
    (sum, { kind, parameter }) => sum + (kind === 'psd' ? COST_PER_CUBE * parameter ** 3 : 0),
    EXPECTED_SOLVES * passes,
  );
  if (own > allowed) return undefined;
  equilibrate(program);
  const reduced = reduce(program, allowed - own, arena.room);
  const costOf = ({ factorise, solve }: Costs): number => own + factorise + EXPECTED_SOLVES * solve;
  const factor = reduced && buildFactor(arena, reduced.system, (costs) => costOf(costs) <= allowed);
  if (!factor) return undefined;
  const cost = costOf(factor.costs);
  const workspace = allocateInterior(arena, inclusion, expansion, program, reduced, factor, cost);
  const method: Method = {
    name: 'interior-point',
    kernel: 'interiorPointMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    ignoresStart: true,
    stateSize: (sizes) => [sizes.n + sizes.m, sizes.n + sizes.m],
    allocate: () => workspace,
  };
  const plan = { method, plain: false, memory: 0, period: 0, sweeps: 2, factor, cost };
  arena.require(problemFootprint(inclusion) + engineFootprint(inclusion, plan));
  return plan;
}

export const proposeInteriorPoint: Proposal = (arena, situation) => {
  const { inclusion, system, iterationCost, run } = situation;
  const size = inclusion.n + inclusion.m;
  if (!system || inclusion.objectiveOffset === undefined || size > MOST_COORDINATES) return undefined;
  const entries = countEntries(system, ({ cost }) => cost);
  const setUp = SET_UP_COST + SET_UP_COST_PER_COORDINATE * size + SET_UP_COST_PER_ENTRY * entries;
  const allowed = (budgetOf(situation) - setUp) / EXPECTED_ITERATIONS;
  // What an iteration costs at the least, before anything is built.
  const passes = Math.max(iterationCost, COST_PER_PRODUCT * entries) + 2 * COST_PER_ENTRY * size;
  const least = EXPECTED_SOLVES * passes + (run?.plan.factor?.costs.factorise ?? 0);
  if (allowed < least || !forwardsOf(inclusion).every(({ forward }) => isAbsorbable(forward))) return undefined;
  return withinMemory(() => planWithin(arena, inclusion, allowed));
};
