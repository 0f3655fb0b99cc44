/** One asynchronous solve, from its options to its result or fault. */
import type { Context } from '../async/calls.js';
import { ConcurrentStepper } from '../async/concurrent.js';
import { Deferred, DirectStepper } from '../async/direct.js';
import { BlockError } from '../async/error.js';
import { remarksOnCalls } from '../async/notes.js';
import { type AsyncOptions, type AsyncReport, type AsyncSettings, checkAsyncOptions } from '../async/options.js';
import { completeInTurns } from '../async/pace.js';
import { isMisuse, Supervisor } from '../async/supervisor.js';
import { type Takeover, takeoverOf } from '../async/takeover.js';
import { TogetherStepper } from '../async/together.js';
import { blocksOf, type Inclusion } from '../inclusion/inclusion.js';
import { withAllowance } from '../input/allowance.js';
import { InputError } from '../input/error.js';
import { Binder, type Frontend, type Statement } from '../problems/frontend.js';
import { snapshot } from '../problems/revision.js';
import { withNotes } from '../solver/notes.js';
import type { Settings } from '../solver/options.js';
import type { Result } from '../solver/result.js';
import { attachWorkers } from '../workers/attach.js';
import { arenaFor, lowerWithin, solveTask } from './solve.js';

type Answered = Pick<Result, 'status' | 'plan' | 'iterations'>;

/**
 * How resolvents are called: as in a blocking solve, until one returns a promise; all of a sweep together, with the
 * same methods; or apart, in the paper's asynchronous iteration.
 */
type Mode = 'direct' | 'together' | 'apart';

async function attempt<Answer extends Answered>(
  statement: Statement<Answer>,
  problem: unknown,
  given: AsyncSettings,
  context: Context,
  mode: Mode,
  takeOver?: Takeover,
): Promise<Answer & AsyncReport> {
  const { supervisor, lease } = context;
  if (mode !== 'direct' && given.factorize) {
    throw new InputError('options.factorize', 'cannot be true where resolvents are awaited or a record is kept');
  }
  let uneven = false;
  let awaiting: ConcurrentStepper | TogetherStepper | undefined;
  const onUneven = given.maxDelay === undefined ? () => (uneven = true) : undefined;
  const settings: AsyncSettings = {
    ...given,
    core: lease?.core,
    maxDelay: given.maxDelay ?? lease?.maxDelay,
    apart: mode === 'apart',
    // Only `aborted` is read from the signal. A fault ends the run as an abort does, and so does a change of mode.
    signal: {
      get aborted() {
        return uneven || supervisor.aborted;
      },
    } as AbortSignal,
    stepper: (engine, own) =>
      mode === 'direct'
        ? new DirectStepper(engine, own, supervisor)
        : (awaiting =
            mode === 'apart'
              ? new ConcurrentStepper(engine, own, context)
              : new TogetherStepper(engine, own, context, onUneven)),
  };
  const stepper: Settings['stepper'] = (engine, own) => new TogetherStepper(engine, own, context);
  const task = takeOver?.(statement, { ...settings, stepper }, supervisor);
  const answer = await completeInTurns(task ?? solveTask(() => statement, problem, settings));
  const waiting = answer.status === 'solved' ? undefined : awaiting?.waiting;
  const result = {
    ...answer,
    plan: withNotes(answer.plan, given, remarksOnCalls(settings, supervisor)),
    ...(!!waiting?.length && { waitingFor: [...new Set(waiting.map(({ unit }) => unit.name))] }),
    ...(awaiting instanceof ConcurrentStepper && awaiting.record && { record: awaiting.record }),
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
  const { method, schedule, delay, record, nearest, maxDelay, callTimeout, retries, onProgress } = settings;
  const blockwise = method === 'plain' || schedule || delay || record || lease?.resolverOf;
  const takeOver = blockwise || !('terms' in (problem as object)) ? undefined : takeoverOf(statement);
  const awaited = blockwise || maxDelay || nearest || lease ? 'apart' : 'together';
  const run = (mode: Mode, changes?: Partial<AsyncSettings>): Promise<Answer & AsyncReport> =>
    attempt(statement, problem, { ...settings, timeLimit: remaining(), ...changes }, context, mode, takeOver);
  try {
    const expected = blockwise || takeOver || ((maxDelay ?? callTimeout ?? retries) !== undefined && external());
    const first = await run(expected ? awaited : 'direct').catch((error: unknown) => {
      if (!(error instanceof Deferred)) throw error;
      context.deferred = error;
      return run(awaited);
    });
    if (first.status !== 'aborted' || supervisor.aborted) return first;
    // Some blocks were late too often.
    const counted = <T extends object>(report: T, field: keyof T): T => ({
      ...report,
      [field]: (report[field] as number) + first.iterations,
    });
    const rest = await run('apart', {
      start: first,
      maxIterations: settings.maxIterations - first.iterations,
      onProgress: onProgress && ((progress) => onProgress(counted(progress, 'iteration'))),
    });
    return counted(rest, 'iterations');
  } finally {
    supervisor.close();
    await lease?.release();
  }
}
