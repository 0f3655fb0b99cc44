/** Chooses among the splitting methods, and whether to factorise, from operation counts alone. */
import { engineFootprint } from '../engine/layout.js';
import type { Plan } from '../engine/method.js';
import { imagesOf, problemFootprint } from '../engine/problem.js';
import { type Block, blocksOf, forwardsOf, type Inclusion, isAbsorbable } from '../inclusion/inclusion.js';
import { systemOf } from '../inclusion/system.js';
import { InputError } from '../input/error.js';
import type { Costs } from '../ir/system.js';
import {
  CONSTRAINED_SLOWDOWN,
  COSTLY_FACTORISATIONS,
  EQUILIBRATION_SWEEPS,
  FIRST_FACTOR_REPLAN,
  GAMBLED_FACTORISATIONS,
  IMAGE_ITERATIONS,
  LONGEST_RESTART_PERIOD,
  LONG_ANDERSON_MEMORY,
  MOST_CACHED_COORDINATES,
  MOST_UPFRONT_FACTOR_COST,
  NEGLIGIBLE_RUN_COST,
  PLANNED_FACTORISATIONS,
  PLANNED_ITERATIONS,
  RESTART_PERIOD,
  SEPARABLE_RESTART_PERIOD,
  SHORT_ANDERSON_MEMORY,
  SMOOTH_SLOWDOWN,
} from '../ir/tuning.js';
import { douglasRachford } from '../methods/douglas-rachford.js';
import { graphForward } from '../methods/graph-forward.js';
import { primalDual } from '../methods/primal-dual.js';
import { saddle } from '../methods/saddle.js';
import type { Arena } from '../wasm/arena.js';
import { buildFactor } from '../wasm/factor/index.js';
import { decompositionsCost, iterationCosts } from './costs.js';
import type { Settings } from './options.js';
import { rowWeights } from './scaling.js';
import { activatesApart } from './stepper.js';

/** A finite function of a variable itself, or of an image's differences, whose rows are well conditioned. */
const isPenalty = (block: Block): boolean =>
  block.resolvent?.value === 'finite' &&
  ((block.links.length === 1 && block.links[0].map.scalar !== undefined) || !!imagesOf(block));

/** Rows that are constraints make products alone slow to converge, so that a costlier factor still pays. */
function isConstrained({ duals }: Inclusion): boolean {
  return duals.some((block) => !block.internal && !block.resolvent?.forward && !isPenalty(block));
}

/** `spent` is the work that products alone have already taken: a factor that costs no more is then worth a try. */
export function factorisedPlan(arena: Arena, inclusion: Inclusion, forced: boolean, spent = 0): Plan | undefined {
  const system = systemOf(inclusion);
  if (!system) return undefined;
  const { vectors, products } = iterationCosts(inclusion);
  const constrained = isConstrained(inclusion);
  const image =
    !constrained && inclusion.duals.some((block) => block.averaged && block.resolvent?.curved && imagesOf(block));
  if (image && !forced && spent < IMAGE_ITERATIONS * (vectors + products)) return undefined;
  const affine = forwardsOf(inclusion).every(({ forward }) => isAbsorbable(forward));
  const method = affine ? douglasRachford : graphForward;
  // Separable operators adapt their weights quickly, which leaves less for acceleration to do.
  const separable = affine && blocksOf(inclusion).every(({ resolvent }) => !resolvent || resolvent.separable);
  const memory = separable ? SHORT_ANDERSON_MEMORY : LONG_ANDERSON_MEMORY;
  const room = arena.room - problemFootprint(inclusion) - engineFootprint(inclusion, { method, memory });
  const slowdown = constrained || !system.symmetric ? CONSTRAINED_SLOWDOWN : SMOOTH_SLOWDOWN;
  const budget = Math.max(NEGLIGIBLE_RUN_COST, spent, slowdown * PLANNED_ITERATIONS * (vectors + products));
  // Trying products first is a gamble, which is worth it only while it costs less than a few factorisations. An
  // LU is slower, and the games that need one are often quick on products.
  const upfront = Math.max(
    MOST_UPFRONT_FACTOR_COST,
    system.symmetric ? (FIRST_FACTOR_REPLAN * (vectors + products)) / GAMBLED_FACTORISATIONS : 0,
  );
  const affordable = ({ factorise, solve, bytes }: Costs): boolean => {
    const factorisations = factorise > MOST_UPFRONT_FACTOR_COST ? COSTLY_FACTORISATIONS : PLANNED_FACTORISATIONS;
    const pays =
      factorisations * factorise + PLANNED_ITERATIONS * solve <= budget && (spent > 0 || factorise <= upfront);
    return bytes <= room && (forced || pays);
  };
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
    rowWeights: constrained ? rowWeights(system) : undefined,
    cost,
  };
}

export type Planning = Settings & { readonly deferred?: boolean };

/** Settings under which a run starts on products alone, and considers a factorisation only if it goes on for long. */
export function deferFactor(settings: Settings): Planning {
  return { ...settings, deferred: true };
}

export function splittingPlan(arena: Arena, inclusion: Inclusion, settings: Planning): Plan {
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
  // Under total variation, acceleration saves too few iterations to pay for its passes even beside costly products.
  const costly = products > 4 * vectors && !inclusion.duals.some(imagesOf);
  const wanted = inclusion.n + inclusion.m <= MOST_CACHED_COORDINATES || costly ? LONG_ANDERSON_MEMORY : 0;
  const fits = problemFootprint(inclusion) + engineFootprint(inclusion, { method, memory: wanted }) <= arena.room;
  const constrained = isConstrained(inclusion);
  // Smooth rows have natural weights already. A run that is meant to be brief does not earn back the sweeps, and those
  // of a map without entries are estimates, whose noise would shorten the steps.
  const natural = !constrained && (settings.deferred || !systemOf(inclusion));
  const sweeps = natural ? 0 : EQUILIBRATION_SWEEPS;
  const weights = constrained ? rowWeights(systemOf(inclusion)) : undefined;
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
