/** Says which options a run could not follow to the letter, and what it did instead. */
import type { Engine } from '../engine/engine.js';
import { blocksOf } from '../inclusion/inclusion.js';
import type { Settings } from './options.js';
import type { Result } from './result.js';
import { STEP_NAMES } from './steps.js';

/** Sentences by the name of an option. One that is false or undefined does not apply. */
export type Remarks = Record<string, string | false | undefined>;

/** A plan with further notes, on those of the options that were `given`. */
export function withNotes(
  plan: Result['plan'],
  given: object | undefined,
  remarks: Remarks,
  prefix = '',
): Result['plan'] {
  for (const option in given) {
    const note = (given as Record<string, unknown>)[option] !== undefined && remarks[option];
    if (note) plan = { ...plan, notes: { ...plan.notes, [prefix + option]: note } };
  }
  return plan;
}

/** What a result says of how it was reached. `iterations` are the whole run's, of which the engine may have taken some. */
export function reportPlan(
  engine: Engine,
  settings: Settings,
  iterations: number,
  name = engine.plan.method.name,
): Result['plan'] {
  const { factor, plain } = engine.plan;
  const plan = withNotes(
    {
      method: name,
      coupling: factor || engine.factorisations || name === 'active-set' ? 'factorized' : 'products',
      factorizations: engine.factorisations,
    },
    settings,
    {
      relaxation: plain && settings.nearest && "not used: nearest under method 'plain' takes exact projections",
      start:
        engine.plan.method.ignoresStart && iterations === engine.iterations && 'not used: this method finds its own',
      factorize: settings.factorize && !factor && 'not used: there is no matrix that can be factorised',
      steps:
        !plain && "only a suggestion: method 'auto' adapts its steps, and keeps those that an earlier run has learnt",
    },
  );
  if (!settings.steps) return plan;
  const blocks = blocksOf(engine.inclusion);
  const absent: Remarks = {};
  for (const [part, name] of Object.entries(STEP_NAMES))
    absent[name] = !blocks.some((block) => block.part === part) && `not used: the run has no block of ${part}`;
  return withNotes(plan, settings.steps, absent, 'steps.');
}
