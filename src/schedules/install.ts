/** A handle on a ready-made schedule in Wasm memory (assembly/driver/schedules.ts). */
import { ScheduleLayout, Rule } from '../../build/bindings.js';
import type { Engine, OutcomeCode } from '../engine/engine.js';
import { installRounds } from './activation.js';
import type { Chooser } from './schedule.js';

export interface Quotas {
  readonly rule: (typeof Rule)[keyof typeof Rule];
  readonly variables: number;
  readonly variableQuota: number;
  readonly couplingQuota: number;
  readonly window?: number;
  readonly seed?: number;
}

export function installSchedule(engine: Engine, settings: Quotas): Chooser {
  const { arena, core, at } = engine;
  const { units } = engine.inclusion;
  const starts = [0];
  const members: number[] = [];
  for (const { blocks } of units) {
    for (const { index } of blocks) members.push(index);
    starts.push(members.length);
  }
  const last = arena.ints(units.length);
  const schedule = arena.record(ScheduleLayout, {
    ...settings,
    units: units.length,
    starts: arena.ints(starts),
    members: arena.ints(members),
    order: arena.ints(units.length),
    last,
    scores: arena.doubles(units.length),
  });
  const rounds = installRounds(engine);
  return {
    at(n) {
      core.exports.choose(at, schedule);
      const chosen = core.ints(last, units.length);
      return units.filter((_, index) => chosen[index] === n);
    },
    run: (count) => core.exports.runSchedule(at, schedule, rounds, count) as OutcomeCode,
  };
}
