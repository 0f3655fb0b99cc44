/** Chooses how to solve an inclusion, from operation counts alone, and builds the engine for it. */
import { Engine } from '../engine/engine.js';
import { engineFootprint } from '../engine/layout.js';
import type { MethodName, Plan, Proposal, Situation } from '../engine/method.js';
import { problemFootprint } from '../engine/problem.js';
import { blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import { InputError } from '../input/error.js';
import { decompositionCost } from '../ir/costs.js';
import { isKernel, type KernelCall } from '../ir/kernel.js';
import type { BoundMap } from '../ir/map.js';
import type { Costs, Piece, System } from '../ir/system.js';
import {
  CONSTRAINED_SLOWDOWN,
  COST_PER_BLOCK,
  COST_PER_COORDINATE,
  EQUILIBRATION_SWEEPS,
  FIRST_FACTOR_REPLAN,
  LONGEST_RESTART_PERIOD,
  LONG_ANDERSON_MEMORY,
  MOST_CACHED_COORDINATES,
  MOST_UPFRONT_FACTOR_COST,
  NEGLIGIBLE_RUN_COST,
  PLANNED_FACTORISATIONS,
  PLANNED_ITERATIONS,
  PROBE_EQUILIBRATION_SWEEPS,
  RESTART_PERIOD,
  SEPARABLE_RESTART_PERIOD,
  SHORT_ANDERSON_MEMORY,
  SMOOTH_SLOWDOWN,
} from '../ir/tuning.js';
import { activeSet } from '../methods/active-set.js';
import { proposeChambollePock } from '../methods/chambolle-pock.js';
import { douglasRachford } from '../methods/douglas-rachford.js';
import { graphForward } from '../methods/graph-forward.js';
import { proposeInteriorPoint } from '../methods/interior-point/index.js';
import { proposeNewton } from '../methods/newton/index.js';
import { primalDual } from '../methods/primal-dual.js';
import { proposeProximal } from '../methods/proximal.js';
import { saddle } from '../methods/saddle.js';
import type { Arena } from '../wasm/arena.js';
import { buildFactor } from '../wasm/factor/index.js';
import type { Run } from './finish.js';
import type { Settings } from './options.js';
import { rowWeights } from './scaling.js';
import { activatesApart } from './stepper.js';

/** The matrix that the factorised resolvent solves with; undefined when a map has no entries, or there is no map. */
export function systemOf(inclusion: Inclusion): System | undefined {
  const { n, m, duals } = inclusion;
  const coupling: Piece[] = [];
  for (const { offset, links } of duals) {
    for (const { primal, map } of links) coupling.push({ row: offset - n, col: primal.offset, map });
  }
  const hessian: Piece[] = [];
  let symmetric = true;
  for (const { forward, offset } of forwardsOf(inclusion)) {
    const { affine } = forward.op;
    if (!affine?.matrix || !isAbsorbable(forward)) continue;
    hessian.push({ row: offset, col: offset, map: affine.matrix });
    symmetric &&= affine.symmetric;
  }
  const usable = coupling.every(({ map }) => map.entries) && coupling.length + hessian.length > 0;
  return usable ? { n, m, hessian, symmetric, coupling } : undefined;
}

const productCost = ({ cost, writeDense }: BoundMap): number => (writeDense ? 0.25 : 1) * cost;

/** Rough nanoseconds for the matrix decompositions within an operator. */
function decompositionsCost({ effort, size, args }: KernelCall): number {
  if (effort === 'cubic') return decompositionCost(size);
  return args.reduce<number>((sum, arg) => sum + (isKernel(arg) ? decompositionsCost(arg) : 0), 0);
}

/** Rough nanoseconds for the vector passes and resolvents of an iteration, and for its products. */
function iterationCosts(inclusion: Inclusion): { vectors: number; products: number } {
  let vectors = COST_PER_COORDINATE * (inclusion.n + inclusion.m);
  let products = 0;
  for (const { resolvent, links } of blocksOf(inclusion)) {
    vectors += COST_PER_BLOCK + (resolvent && !resolvent.separable ? decompositionsCost(resolvent) : 0);
    for (const { map } of links) products += 2 * productCost(map);
  }
  for (const { forward } of forwardsOf(inclusion)) {
    const matrix = forward.op.affine?.matrix;
    if (matrix) products += 2 * productCost(matrix);
  }
  return { vectors, products };
}

/** Rows that are constraints make products alone slow to converge, so that a costlier factor still pays. */
function isConstrained({ duals }: Inclusion): boolean {
  return duals.some(({ resolvent, internal }) => !internal && !resolvent?.forward);
}

/** `spent` is the work that products alone have already taken: a factor that costs no more is then worth a try. */
function factorisedPlan(arena: Arena, inclusion: Inclusion, forced: boolean, spent = 0): Plan | undefined {
  const system = systemOf(inclusion);
  if (!system) return undefined;
  const { vectors, products } = iterationCosts(inclusion);
  const affine = forwardsOf(inclusion).every(({ forward }) => isAbsorbable(forward));
  const method = affine ? douglasRachford : graphForward;
  // Separable operators adapt their weights quickly, which leaves less for acceleration to do.
  const separable = affine && blocksOf(inclusion).every(({ resolvent }) => !resolvent || resolvent.separable);
  const memory = separable ? SHORT_ANDERSON_MEMORY : LONG_ANDERSON_MEMORY;
  const room = arena.room - problemFootprint(inclusion) - engineFootprint(inclusion, { method, memory });
  const slowdown = isConstrained(inclusion) || !system.symmetric ? CONSTRAINED_SLOWDOWN : SMOOTH_SLOWDOWN;
  const budget = Math.max(NEGLIGIBLE_RUN_COST, spent, slowdown * PLANNED_ITERATIONS * (vectors + products));
  const affordable = ({ factorise, solve, bytes }: Costs): boolean =>
    bytes <= room &&
    (forced ||
      (PLANNED_FACTORISATIONS * factorise + PLANNED_ITERATIONS * solve <= budget &&
        (spent > 0 || factorise <= MOST_UPFRONT_FACTOR_COST)));
  const factor = room > 0 ? buildFactor(arena, system, affordable) : undefined;
  if (!factor) return undefined;
  const iteration = vectors + factor.costs.solve;
  // Each restart may refactorise, so a costlier factorisation lengthens the period between restarts.
  const decomposes = blocksOf(inclusion).some(({ resolvent }) => resolvent && decompositionsCost(resolvent) > 0);
  const least = separable || decomposes ? SEPARABLE_RESTART_PERIOD : RESTART_PERIOD;
  const period = Math.min(Math.round(least + (0.5 * factor.costs.factorise) / iteration), LONGEST_RESTART_PERIOD);
  const cost = iteration + factor.costs.factorise / period;
  return {
    method,
    plain: false,
    memory,
    period,
    factor,
    sweeps: 1,
    rowWeights: isConstrained(inclusion) ? rowWeights(system) : undefined,
    cost,
  };
}

type Planning = Settings & { readonly deferred?: boolean };

/** Settings under which a run starts on products alone, and considers a factorisation only if it goes on for long. */
export function deferFactor(settings: Settings): Planning {
  return { ...settings, deferred: true };
}

function choosePlan(arena: Arena, inclusion: Inclusion, settings: Planning): Plan {
  const { vectors, products } = iterationCosts(inclusion);
  const plain = settings.method === 'plain';
  if (plain || activatesApart(inclusion, settings)) {
    return {
      method: saddle,
      plain,
      anchored: plain && !!settings.nearest,
      memory: 0,
      period: RESTART_PERIOD,
      sweeps: plain ? 0 : EQUILIBRATION_SWEEPS,
      cost: vectors + 2 * products,
    };
  }
  const { factorize } = settings;
  const factorised =
    factorize === false || settings.deferred ? undefined : factorisedPlan(arena, inclusion, !!factorize);
  if (factorised) return factorised;
  if (factorize && inclusion.m) {
    const reason = systemOf(inclusion)
      ? 'the factor does not fit in memory'
      : 'a linear map has no entries to factorise';
    throw new InputError('options.factorize', `cannot be true, as ${reason}`);
  }
  const method = primalDual;
  const wanted =
    inclusion.n + inclusion.m <= MOST_CACHED_COORDINATES || products > 4 * vectors ? LONG_ANDERSON_MEMORY : 0;
  const fits = problemFootprint(inclusion) + engineFootprint(inclusion, { method, memory: wanted }) <= arena.room;
  // Smooth rows have natural weights already, and a run that is meant to be brief does not earn back the sweeps.
  const sweeps = settings.deferred && !isConstrained(inclusion) ? 0 : EQUILIBRATION_SWEEPS;
  const weights = isConstrained(inclusion) ? rowWeights(systemOf(inclusion)) : undefined;
  return {
    method,
    plain,
    memory: fits ? wanted : 0,
    period: RESTART_PERIOD,
    sweeps,
    rowWeights: weights,
    cost: vectors + products,
  };
}

/** Builds an engine in an arena of its own under `parent`, by the plan that `choose` returns, if any. */
function buildEngine<P extends Plan | undefined>(
  parent: Arena,
  inclusion: Inclusion,
  choose: (arena: Arena) => P,
): Engine | Exclude<P, Plan> {
  const arena = parent.child();
  try {
    const plan = choose(arena);
    if (plan) {
      arena.require(problemFootprint(inclusion) + engineFootprint(inclusion, plan));
      return new Engine(arena, inclusion, plan);
    }
    arena.release();
    return plan as Exclude<P, Plan>;
  } catch (error) {
    arena.release();
    throw error;
  }
}

/** The Newton-type methods, in the order in which they are asked. */
const PROPOSALS: Partial<Record<MethodName, Proposal>> = {
  proximal: proposeProximal,
  'chambolle-pock': proposeChambollePock,
  newton: proposeNewton,
  'interior-point': proposeInteriorPoint,
};

/** What the planner knows of a solve beyond its problem and options. */
export interface History {
  /** It starts from an earlier answer. */
  readonly warm: boolean;
  /** The methods that have failed on this problem. */
  readonly failed: ReadonlySet<MethodName>;
}

/** Options that only splitting can follow. */
function demandsSplitting(inclusion: Inclusion, settings: Planning): boolean {
  const { method, factorize, relaxation, steps, nearest, tolerance, splitting } = settings;
  if (method === 'plain' || factorize === false || !tolerance || activatesApart(inclusion, settings)) return true;
  return !!(relaxation || steps || nearest || splitting);
}

function situationOf(inclusion: Inclusion, { warm }: History, run?: Situation['run']): Situation {
  const { vectors, products } = iterationCosts(inclusion);
  return { inclusion, system: systemOf(inclusion), iterationCost: vectors + products, warm, run };
}

function newtonTypeEngine(
  parent: Arena,
  inclusion: Inclusion,
  history: History,
  run?: Situation['run'],
): Engine | undefined {
  const situation = situationOf(inclusion, history, run);
  for (const [name, propose] of Object.entries(PROPOSALS)) {
    const engine =
      !history.failed.has(name as MethodName) && buildEngine(parent, inclusion, (arena) => propose(arena, situation));
    if (engine) return engine;
  }
  return undefined;
}

export function planEngine(parent: Arena, inclusion: Inclusion, settings: Planning, history: History): Engine {
  const splits = settings.factorize || settings.deferred || demandsSplitting(inclusion, settings);
  return (
    (!splits && newtonTypeEngine(parent, inclusion, history)) ||
    buildEngine(parent, inclusion, (arena) => choosePlan(arena, inclusion, settings))
  );
}

/** An engine to take over a run at a checkpoint, or after its method has failed. */
export function replanEngine(parent: Arena, run: Run, settings: Settings, history: History): Engine | undefined {
  const { engine, iterations, spent } = run;
  const { inclusion, plan } = engine;
  const failed = history.failed.has(plan.method.name);
  if (plan.method.newtonType) {
    // Only the method itself can tell whether a costlier plan of its own has come to pay.
    const own = PROPOSALS[plan.method.name];
    if (!failed && own === proposeNewton)
      return buildEngine(parent, inclusion, (arena) =>
        own(arena, situationOf(inclusion, history, { plan, iterations, spent, failed })),
      );
    if (!failed || engine.workspace.hopeless?.()) return undefined;
    const untried = [...history.failed].every((name) => name in PROPOSALS);
    return untried ? planEngine(parent, inclusion, settings, history) : newtonTypeEngine(parent, inclusion, history);
  }
  if (!demandsSplitting(inclusion, settings)) {
    const next = newtonTypeEngine(parent, inclusion, history, { plan, iterations, spent, failed });
    if (next) return next;
  }
  if (plan.method !== primalDual || settings.factorize === false || failed || iterations < FIRST_FACTOR_REPLAN)
    return undefined;
  return buildEngine(parent, inclusion, (arena) => factorisedPlan(arena, inclusion, false, spent));
}

/** An engine in which to test the answer of a finish that works alone. */
export function idleEngine(parent: Arena, inclusion: Inclusion): Engine {
  const { vectors, products } = iterationCosts(inclusion);
  const plan = { method: activeSet, plain: false, memory: 0, period: 0, sweeps: 0, cost: vectors + products };
  return buildEngine(parent, inclusion, () => plan);
}

/** An engine that never iterates, and serves for its maps, resolvents and base weights. */
export function probeEngine(parent: Arena, inclusion: Inclusion): Engine {
  const plan = { method: saddle, plain: false, memory: 0, period: 0, sweeps: PROBE_EQUILIBRATION_SWEEPS, cost: 0 };
  return buildEngine(parent, inclusion, () => plan);
}

/** The finish factorises, moves to a vertex, and needs every block at once, which some options rule out. */
export function allowsFinish(inclusion: Inclusion, settings: Settings): boolean {
  const { method, factorize, nearest } = settings;
  return method === 'auto' && factorize !== false && !nearest && !activatesApart(inclusion, settings);
}

/** Options that steer the iteration would have no effect if the finish came before its end. */
export function allowsEarlyFinish({ factorize, relaxation, steps, tolerance }: Settings): boolean {
  return !factorize && !relaxation && !steps && tolerance > 0;
}
