/** One solve from start to finish: check, lower, run, present. */
import { withAllowance } from '../input/allowance.js';
import { detectInfeasibility } from '../certificates/inquiry.js';
import { lower } from '../inclusion/lower.js';
import { Nearest } from '../nearest/stages.js';
import { Binder, type Frontend } from '../problems/frontend.js';
import { screenable } from '../screening/restrict.js';
import { WorkingSets } from '../screening/working-sets.js';
import { Arena } from '../wasm/arena.js';
import { MEMORY_LIMIT } from '../wasm/heap.js';
import { engineFootprint } from '../wasm/layout.js';
import type { Settings } from './options.js';
import { resultOf } from './result.js';
import { type Runner, Session } from './session.js';
import { activatesApart } from './stepper.js';
import type { Task } from './task.js';
import { type Origin, originOf } from './start.js';
import { Watch } from './watch.js';
import type { Inclusion } from '../inclusion/inclusion.js';
import type { Statement } from '../problems/frontend.js';

export function arenaFor({ core, memoryLimit = MEMORY_LIMIT }: Settings): Arena {
  return new Arena(core, { limit: Math.min(memoryLimit, MEMORY_LIMIT), used: 0 });
}

const totalSize = (blocks: readonly { size: number }[]): number => blocks.reduce((sum, { size }) => sum + size, 0);

/** Lowers a problem, refusing one whose vectors alone cannot fit before any is made. */
export function lowerWithin(arena: Arena, { model }: Statement<unknown>, { method, nearest }: Settings): Inclusion {
  const size = totalSize(model.variables) + totalSize(model.couplings);
  arena.require(engineFootprint({ n: size, m: 0 }));
  // The state in which distances are measured is the paper's.
  return withAllowance(arena.budget.limit, () => lower(model, method === 'plain' || nearest === 'state'));
}

export function openRunner(arena: Arena, inclusion: Inclusion, settings: Settings, origin: Origin): Runner {
  if (settings.nearest && settings.method === 'auto') return new Nearest(arena, inclusion, settings, origin);
  const free = settings.method === 'auto' && settings.factorize === undefined && !activatesApart(inclusion, settings);
  const blocks = free ? screenable(inclusion) : [];
  if (blocks.length) return new WorkingSets(arena, inclusion, settings, origin, blocks);
  return new Session(arena, inclusion, settings, origin, detectInfeasibility);
}

export function* solveTask<Answer>(frontend: Frontend<Answer>, problem: unknown, settings: Settings): Task<Answer> {
  const watch = new Watch(settings);
  const arena = arenaFor(settings);
  try {
    const statement = withAllowance(arena.budget.limit, () => frontend(problem, new Binder()));
    const inclusion = statement.lowered ?? lowerWithin(arena, statement, settings);
    const origin = originOf(inclusion, statement.start?.(settings.start) ?? settings.start);
    const session = openRunner(arena, inclusion, settings, origin);
    const status = yield* session.run(watch, settings.tolerance);
    return statement.present(resultOf(inclusion, session.ending(status, watch.iterations)), inclusion);
  } finally {
    arena.release();
  }
}
