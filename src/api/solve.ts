/** One solve from start to finish: check, lower, run, present. */
import type { Inclusion } from '../inclusion/inclusion.js';
import { lower } from '../inclusion/lower.js';
import { withAllowance } from '../input/allowance.js';
import { Binder, type Frontend } from '../problems/frontend.js';
import type { Statement } from '../problems/frontend.js';
import { requireRoom } from '../problems/room.js';
import { checkOptions, type Settings } from '../solver/options.js';
import { allowsEarlyFinish, allowsFinish, descends } from '../solver/plan.js';
import { type Ending, resultOf } from '../solver/result.js';
import { type Runner, Session } from '../solver/session.js';
import { type Origin, originOf } from '../solver/start.js';
import { activatesApart } from '../solver/stepper.js';
import type { Task } from '../solver/task.js';
import { Watch } from '../solver/watch.js';
import { openFinish } from '../strategies/finish/index.js';
import { detectInfeasibility } from '../strategies/infeasibility/detect.js';
import { Nearest } from '../strategies/nearest/stages.js';
import { Presolved } from '../strategies/presolve/index.js';
import { isSmallProgram, SmallFirst } from '../strategies/small/index.js';
import { screenable } from '../strategies/working-sets/restrict.js';
import { WorkingSets } from '../strategies/working-sets/working-sets.js';
import { Arena } from '../wasm/arena.js';
import { MEMORY_LIMIT } from '../wasm/heap.js';

export function arenaFor({ core, memoryLimit = MEMORY_LIMIT }: Settings): Arena {
  return new Arena(core, { limit: Math.min(memoryLimit, MEMORY_LIMIT), used: 0 });
}

/** Lowers a problem, refusing one whose vectors alone cannot fit before any is made. */
export function lowerWithin(arena: Arena, { model }: Statement<unknown>, settings: Settings): Inclusion {
  const { method, nearest, schedule, delay } = settings;
  return withAllowance(arena.budget.limit, () => {
    requireRoom(model.couplings, requireRoom(model.variables));
    const chosen = ((method === 'plain' || nearest || schedule || delay) && model.withoutPresolve?.()) || model;
    // The state in which distances are measured is the paper's.
    return lower(chosen, method === 'plain' || nearest === 'state');
  });
}

export function openRunner(arena: Arena, inclusion: Inclusion, settings: Settings, origin: Origin): Runner {
  if (settings.nearest && settings.method === 'auto') return new Nearest(arena, inclusion, settings, origin);
  const free = settings.method === 'auto' && !activatesApart(inclusion, settings);
  const open = (inclusion: Inclusion, origin: Origin): Runner => {
    const blocks = free && settings.factorize === undefined ? screenable(inclusion) : [];
    if (blocks.length && !descends(inclusion, settings))
      return new WorkingSets(arena, inclusion, settings, origin, blocks);
    return new Session(arena, inclusion, settings, origin, { detect: detectInfeasibility, finish: openFinish });
  };
  // A call that turns out to be pending is known by the index of its block, which presolve may change.
  const pending = settings.stepper && inclusion.duals.some(({ resolvent }) => resolvent?.external);
  if (!free || pending) return open(inclusion, origin);
  const presolved: typeof open = (inclusion, origin) => new Presolved(arena.budget.limit, inclusion, origin, open);
  const pivots = allowsFinish(inclusion, settings) && allowsEarlyFinish(settings) && isSmallProgram(inclusion);
  return pivots ? new SmallFirst(arena, inclusion, origin, presolved) : presolved(inclusion, origin);
}

export function presented<Answer>(statement: Statement<Answer>, inclusion: Inclusion, ending: Ending): Answer {
  return statement.present(resultOf(inclusion, ending, statement.copies), inclusion, ending.answer);
}

/** The further solves, within the same limits, by which a front end adds to its answer. Mostly there are none. */
export function conclusionOf<Answer>(
  statement: Statement<Answer>,
  answer: Answer,
  watch: Watch,
  { tolerance, memoryLimit, signal }: Settings,
): Task<void> | undefined {
  return statement.conclude?.(answer, (frontend, problem) =>
    solveTask(frontend, problem, { ...checkOptions({ tolerance, memoryLimit, timeLimit: watch.remaining }), signal }),
  );
}

export function* solveTask<Answer>(frontend: Frontend<Answer>, problem: unknown, settings: Settings): Task<Answer> {
  const watch = new Watch(settings);
  const arena = arenaFor(settings);
  try {
    const statement = withAllowance(arena.budget.limit, () => frontend(problem, new Binder()));
    const inclusion = statement.lowered ?? lowerWithin(arena, statement, settings);
    const origin = originOf(inclusion, statement.start?.(settings.start) ?? settings.start);
    const session = openRunner(arena, inclusion, settings, origin);
    watch.maximizes = statement.maximizes;
    const status = yield* session.run(watch, settings.tolerance);
    const answer = presented(statement, inclusion, session.ending(status, watch.iterations));
    const conclusion = conclusionOf(statement, answer, watch, settings);
    if (conclusion) yield* conclusion;
    return answer;
  } finally {
    arena.release();
  }
}
