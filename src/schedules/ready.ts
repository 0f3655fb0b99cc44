/** The ready-made schedules. Each keeps the window guarantee by construction, and chooses its blocks inside Wasm. */
import { Rule } from '../../build/bindings.js';
import { checkInteger } from '../input/check.js';
import { ACTIVATED_SHARE, WINDOW_ROUNDS } from '../ir/tuning.js';
import { installSchedule, type Quotas } from './install.js';
import { createSchedule, everyBlock, type ReadySchedule, type ScheduleDefinition } from './schedule.js';

interface Quota {
  /** How many variables, and how many couplings, an iteration activates. The default is a tenth of each, rounded up. */
  count?: number;
}

interface ReadyParameters extends Quota {
  seed?: number;
  window?: number;
}

function readyDefinition(kind: string, rule: Quotas['rule'], ...others: string[]): ScheduleDefinition<ReadyParameters> {
  return {
    kind,
    fields: ['count', ...others],
    bind({ count, seed = 0, window }, field) {
      if (count !== undefined) checkInteger(count, `${field}.count`);
      if (window !== undefined) checkInteger(window, `${field}.window`, 0);
      checkInteger(seed, `${field}.seed`, 0, 2 ** 32 - 1);
      return (engine) => {
        const { units } = engine.inclusion;
        const variables = units.reduce((sum, unit) => sum + +(unit.kind === 'variable'), 0);
        const sizes = [variables, units.length - variables];
        const quotas = sizes.map((size) => count ?? Math.max(1, Math.ceil(ACTIVATED_SHARE * size)));
        const round = Math.max(...sizes.map((size, side) => Math.ceil(size / quotas[side])));
        const [variableQuota, couplingQuota] = quotas;
        const settings = {
          rule,
          variables,
          variableQuota,
          couplingQuota,
          seed,
          window: window ?? WINDOW_ROUNDS * round,
        };
        return installSchedule(engine, settings);
      };
    },
  };
}

/**
 * Every block in every iteration, all reading one state: the iteration of which the other schedules do a part.
 *
 * @example
 * ```ts
 * minimize(problem, { schedule: all() });
 * ```
 */
export function all(): ReadySchedule {
  return createSchedule({ kind: 'all', fields: [], bind: () => everyBlock }, {});
}

/**
 * The blocks in the problem's order, `count` at a time.
 *
 * @example
 * ```ts
 * minimize(problem, { schedule: cyclic({ count: 2 }) });
 * ```
 */
export function cyclic(parameters: Quota = {}): ReadySchedule {
  return createSchedule(readyDefinition('cyclic', Rule.Cyclic), parameters);
}

/**
 * The blocks `count` at a time, in a new random order for each round. One `seed` (default 0) gives one run.
 *
 * @example
 * ```ts
 * minimize(problem, { schedule: shuffled({ seed: 7 }) });
 * ```
 */
export function shuffled(parameters: Quota & { seed?: number } = {}): ReadySchedule {
  return createSchedule(readyDefinition('shuffled', Rule.Shuffled, 'seed'), parameters);
}

/**
 * The `count` blocks that add least to the depth of the last cut, and so have most to gain. No block is left out of
 * more than `window` iterations in a row; the default is four rounds of `cyclic`.
 *
 * @example
 * ```ts
 * minimize(problem, { schedule: greedy({ count: 1, window: 50 }) });
 * ```
 */
export function greedy(parameters: Quota & { window?: number } = {}): ReadySchedule {
  return createSchedule(readyDefinition('greedy', Rule.Greedy, 'window'), parameters);
}
