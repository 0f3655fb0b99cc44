/** One asynchronous solve, from its options to its result or fault. */
import type { Context } from '../async/calls.js';
import { ConcurrentStepper } from '../async/concurrent.js';
import { Deferred, DirectStepper } from '../async/direct.js';
import { BlockError } from '../async/error.js';
import { remarksOnCalls } from '../async/notes.js';
import { type AsyncOptions, type AsyncReport, type AsyncSettings, checkAsyncOptions } from '../async/options.js';
import { completeInTurns } from '../async/pace.js';
import { isMisuse, Supervisor } from '../async/supervisor.js';
import { blocksOf, type Inclusion } from '../inclusion/inclusion.js';
import { withAllowance } from '../input/allowance.js';
import { InputError } from '../input/error.js';
import { Binder, type Frontend } from '../problems/frontend.js';
import { snapshot } from '../problems/revision.js';
import { withNotes } from '../solver/notes.js';
import type { Settings } from '../solver/options.js';
import type { Result } from '../solver/result.js';
import { attachWorkers } from '../workers/attach.js';
import { arenaFor, lowerWithin, solveTask } from './solve.js';

type Answered = Pick<Result, 'status' | 'plan'>;

/** Whether the options need concurrent blocks. If not, a faster method runs until a resolvent returns a promise. */
function runsApart(
  { method, schedule, delay, record, maxDelay, callTimeout, retries }: AsyncSettings,
  external: () => boolean,
): boolean {
  if (method === 'plain' || schedule || delay || record) return true;
  return (maxDelay ?? callTimeout ?? retries) !== undefined && external();
}

async function attempt<Answer extends Answered>(
  frontend: Frontend<Answer>,
  problem: unknown,
  given: AsyncSettings,
  context: Context,
): Promise<Answer & AsyncReport> {
  const { supervisor, lease } = context;
  const settings = { ...given, core: lease?.core, maxDelay: given.maxDelay ?? lease?.maxDelay };
  if (settings.apart && settings.factorize) {
    throw new InputError('options.factorize', 'cannot be true where resolvents are awaited or a record is kept');
  }
  let concurrent: ConcurrentStepper | undefined;
  const stepper: Settings['stepper'] = (engine, own) =>
    settings.apart
      ? (concurrent = new ConcurrentStepper(engine, own, context))
      : new DirectStepper(engine, own, supervisor);
  // Only `aborted` is read from the signal, and a fault ends the run as an abort does.
  const signal = supervisor as unknown as AbortSignal;
  const answer = await completeInTurns(solveTask(frontend, problem, { ...settings, signal, stepper }));
  const waiting = answer.status === 'solved' ? undefined : concurrent?.calls.waiting;
  const result = {
    ...answer,
    plan: withNotes(answer.plan, given, remarksOnCalls(settings, supervisor)),
    ...(!!waiting?.length && { waitingFor: [...new Set(waiting.map(({ unit }) => unit.name))] }),
    ...(concurrent?.record && { record: concurrent.record }),
    ...(lease && { threads: lease.threads }),
  };
  const { fault } = supervisor;
  if (!fault || answer.status !== 'aborted') return result;
  throw isMisuse(fault, fault.cause) ? fault.cause : new BlockError(fault, result);
}

export async function solveInTurns<Answer extends Answered>(
  kindOf: (problem: unknown) => Frontend<Answer>,
  given: unknown,
  options?: AsyncOptions<unknown>,
): Promise<Answer & AsyncReport> {
  const began = performance.now();
  const checked = checkAsyncOptions(options);
  // Data are read again whenever the plan changes, and by then the caller may have changed them.
  const problem = snapshot(given);
  const settings = { ...checked, start: snapshot(checked.start) };
  const arena = arenaFor(settings);
  const statement = withAllowance(arena.budget.limit, () => kindOf(problem)(problem, new Binder()));
  const lowered = (): Inclusion => (statement.lowered ??= lowerWithin(arena, statement, settings));
  const external = (): boolean => blocksOf(lowered()).some(({ resolvent }) => resolvent?.external);
  const { workers } = settings;
  const lease =
    workers === undefined ? undefined : await attachWorkers({ workers, problem, inclusion: lowered(), settings });
  const remaining = (): number => Math.max(0, settings.timeLimit - (performance.now() - began));
  const supervisor = new Supervisor({ ...settings, timeLimit: remaining() });
  const context: Context = { supervisor, lease };
  const run = (apart: boolean): Promise<Answer & AsyncReport> =>
    attempt(() => statement, problem, { ...settings, timeLimit: remaining(), apart }, context);
  try {
    return await run(!!lease?.resolverOf || runsApart(settings, external));
  } catch (error) {
    if (!(error instanceof Deferred)) throw error;
    context.deferred = error;
    return await run(true);
  } finally {
    supervisor.close();
    await lease?.release();
  }
}
