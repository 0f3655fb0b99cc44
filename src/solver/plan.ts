/** Chooses how to solve an inclusion, from operation counts alone, and builds the engine for it. */
import { Engine } from '../engine/engine.js';
import { engineFootprint } from '../engine/layout.js';
import type { MethodName, Plan, Proposal, Situation } from '../engine/method.js';
import { problemFootprint } from '../engine/problem.js';
import { type Inclusion } from '../inclusion/inclusion.js';
import { systemOf } from '../inclusion/system.js';
import { FIRST_FACTOR_REPLAN, LEAN_BYTES, PROBE_EQUILIBRATION_SWEEPS } from '../ir/tuning.js';
import { activeSet } from '../methods/active-set.js';
import { proposeChambollePock } from '../methods/chambolle-pock.js';
import { descentFormOf, proposeCoordinateDescent } from '../methods/coordinate-descent/index.js';
import { proposeInteriorPoint } from '../methods/interior-point/index.js';
import { proposeNewton } from '../methods/newton/index.js';
import { primalDual } from '../methods/primal-dual.js';
import { proposeProximal } from '../methods/proximal.js';
import { saddle } from '../methods/saddle.js';
import type { Arena } from '../wasm/arena.js';
import { iterationCosts } from './costs.js';
import type { Run } from './finish.js';
import type { Settings } from './options.js';
import { factorisedPlan, type Planning, splittingPlan } from './plan-splitting.js';
import { activatesApart } from './stepper.js';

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

type Proposals = Partial<Record<MethodName, Proposal>>;

/** The Newton-type methods that are `lean`, and need neither a factor nor a tolerance. */
const LEAN_PROPOSALS: Proposals = { 'chambolle-pock': proposeChambollePock };

/** All the Newton-type methods, in the order in which they are asked. */
const PROPOSALS: Proposals = {
  proximal: proposeProximal,
  ...LEAN_PROPOSALS,
  newton: proposeNewton,
  'coordinate-descent': proposeCoordinateDescent,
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

/** A vast problem has a lean method with no factor or no tolerance too, for the memory that it saves. */
function wantsLean(inclusion: Inclusion, settings: Planning): boolean {
  if (settings.factorize || engineFootprint(inclusion) < LEAN_BYTES) return false;
  return !demandsSplitting(inclusion, { ...settings, factorize: undefined, tolerance: 1 });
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
  proposals = PROPOSALS,
): Engine | undefined {
  const situation = situationOf(inclusion, history, run);
  for (const [name, propose] of Object.entries(proposals)) {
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
    (wantsLean(inclusion, settings) && newtonTypeEngine(parent, inclusion, history, undefined, LEAN_PROPOSALS)) ||
    buildEngine(parent, inclusion, (arena) => splittingPlan(arena, inclusion, settings))
  );
}

/** Whether a run would start by coordinate descent, which keeps a working set of its own. */
export function descends(inclusion: Inclusion, settings: Settings): boolean {
  return !demandsSplitting(inclusion, settings) && !!descentFormOf(inclusion);
}

/** An engine to take over a run at a checkpoint, or after its method has failed. */
export function replanEngine(
  parent: Arena,
  run: Run,
  settings: Settings,
  history: History,
  growth: number,
): Engine | undefined {
  const { engine, iterations, spent } = run;
  const { inclusion, plan } = engine;
  const failed = history.failed.has(plan.method.name);
  const progress = { plan, iterations, spent, failed, growth };
  const { name, newtonType, improvable } = plan.method;
  if (newtonType) {
    if (!failed && improvable)
      return buildEngine(parent, inclusion, (arena) =>
        PROPOSALS[name]?.(arena, situationOf(inclusion, history, progress)),
      );
    if (!failed || engine.workspace.hopeless?.()) return undefined;
    const untried = [...history.failed].every((name) => name in PROPOSALS);
    return untried ? planEngine(parent, inclusion, settings, history) : newtonTypeEngine(parent, inclusion, history);
  }
  // A run that cannot afford one factor for its splitting cannot afford one in each iteration.
  if (failed || plan.method !== primalDual)
    return demandsSplitting(inclusion, settings) ? undefined : newtonTypeEngine(parent, inclusion, history, progress);
  if (settings.factorize === false || iterations < FIRST_FACTOR_REPLAN) return undefined;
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
