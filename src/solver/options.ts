/** The options of every solver, and their checks. */
import type { Engine, OutcomeCode } from '../engine/engine.js';
import {
  checkChoice,
  checkFunction,
  checkInteger,
  checkNumber,
  checkObject,
  NONNEGATIVE,
  type Range,
  type Vector,
} from '../input/check.js';
import { InputError, refuse } from '../input/error.js';
import { checkDelay, checkSchedule, type Delay, type Schedule } from '../schedules/schedule.js';
import type { Core } from '../wasm/core.js';
import { MAX_ITERATIONS, MOST_ITERATIONS, TOLERANCE } from './defaults.js';
import type { Progress } from './result.js';

/** A step: one number, or one for each block and iteration. */
export type Step = number | ((name: string, iteration: number) => number);

/** Where to start, by block name. Whatever is left out starts at zero. An earlier result will do. */
export interface Start {
  readonly x?: Readonly<Record<string, Vector | undefined>>;
  readonly y?: Readonly<Record<string, Vector | undefined>>;
  readonly z?: Readonly<Record<string, Vector | undefined>>;
  readonly v?: Readonly<Record<string, Vector | undefined>>;
}

/**
 * Every option has a default that suits most problems.
 *
 * @example
 * ```ts
 * minimize(problem, { tolerance: 1e-4, timeLimit: 50 });
 * ```
 */
export interface Options<From = Start> {
  /** Relative, in the problem's own units. Default 1e-6; 0 never stops early. */
  readonly tolerance?: number;
  /** Default 100,000. */
  readonly maxIterations?: number;
  /** In milliseconds, set-up included. */
  readonly timeLimit?: number;
  /** The most Wasm memory, in bytes, that the solve may hold. */
  readonly memoryLimit?: number;
  /** `'plain'` is the paper's iteration to the letter. The default is `'auto'`, unless `steps` are given. */
  readonly method?: 'auto' | 'plain';
  /** Overrides the planner's choice between factorising the linear maps and only multiplying by them. */
  readonly factorize?: boolean;
  /** Picks among several solutions: the one whose whole state, or whose `x`, is nearest `start`. */
  readonly nearest?: 'state' | 'x';
  readonly start?: From;
  /** The steps of variables (`gamma`) and of couplings. Under `'auto'` they are only where adaptation starts. */
  readonly steps?: { readonly gamma?: Step; readonly mu?: Step; readonly nu?: Step; readonly sigma?: Step };
  /** Scales each move of the state. Between 0 and 2, both excluded. */
  readonly relaxation?: number | ((iteration: number) => number);
  /** Which blocks each iteration activates. */
  readonly schedule?: Schedule;
  /** A reproducible stand-in for asynchrony. */
  readonly delay?: Delay;
  readonly onProgress?: (progress: Progress) => void;
  readonly signal?: AbortSignal;
  /** Prints a table of progress to the console. */
  readonly verbose?: boolean;
}

/** Advances an engine as the options ask. */
export interface Stepping {
  /** Set when `advance` stopped early to wait for this. */
  readonly pending?: Promise<unknown>;
  /** Whether an iteration calls a function among the options. */
  readonly callsUser: boolean;
  /** Takes at most `count` iterations. */
  advance(count: number): OutcomeCode;
}

/** Options that have been checked, but for those that can only be checked against the problem. */
export interface Settings extends Options<unknown> {
  readonly tolerance: number;
  readonly maxIterations: number;
  readonly timeLimit: number;
  readonly method: 'auto' | 'plain';
  /** The Wasm instance to run in, when it is not the shared one. */
  readonly core?: Core;
  /** Makes the stepper, in an asynchronous solve. */
  readonly stepper?: (engine: Engine, settings: Settings) => Stepping;
  /** Set when resolvents are awaited or activations recorded. */
  readonly apart?: boolean;
  /** Set by a strategy that steers the metric or the iterations itself, which rules out the Newton-type methods. */
  readonly splitting?: boolean;
}

const FIELDS: readonly (keyof Options)[] = [
  'tolerance',
  'maxIterations',
  'timeLimit',
  'memoryLimit',
  'method',
  'factorize',
  'nearest',
  'start',
  'steps',
  'relaxation',
  'schedule',
  'delay',
  'onProgress',
  'signal',
  'verbose',
];
const STEPS = ['gamma', 'mu', 'nu', 'sigma'];

const LIMIT: Range = { min: 0, max: Infinity, text: 'a number ≥ 0' };
export const RELAXATIONS: Range = {
  min: Number.MIN_VALUE,
  max: 2 - Number.EPSILON,
  text: 'a number above 0 and below 2',
};

/** `others` are further fields, which the caller checks. */
export function checkOptions(options: Options<unknown> = {}, others?: readonly string[]): Settings {
  const given: Options<unknown> = checkObject(options, 'options', others ? [...FIELDS, ...others] : FIELDS);
  const { tolerance = TOLERANCE, maxIterations = MAX_ITERATIONS, timeLimit = Infinity, signal } = given;
  const steps: Options['steps'] =
    given.steps === undefined ? undefined : checkObject(given.steps, 'options.steps', STEPS);
  const { method = steps ? 'plain' : 'auto', memoryLimit, factorize, nearest, relaxation, schedule, delay } = given;
  checkChoice(method, 'options.method', ['auto', 'plain']);
  if (nearest !== undefined) checkChoice(nearest, 'options.nearest', ['state', 'x']);
  if (nearest === 'x' && method === 'plain')
    refuse('options.nearest', `"state" under method 'plain', which is the default with options.steps`, nearest);
  if (factorize !== undefined) checkChoice(factorize, 'options.factorize', [true, false]);
  if (given.verbose !== undefined) checkChoice(given.verbose, 'options.verbose', [true, false]);
  if (factorize && (method === 'plain' || schedule || delay)) {
    throw new InputError('options.factorize', "a factorisation needs method 'auto', with no schedule and no delay");
  }
  if (memoryLimit !== undefined) checkNumber(memoryLimit, 'options.memoryLimit', LIMIT);
  if (relaxation !== undefined && typeof relaxation !== 'function')
    checkNumber(relaxation, 'options.relaxation', RELAXATIONS);
  if (schedule !== undefined) checkSchedule(schedule);
  if (delay !== undefined) checkDelay(delay);
  if (given.onProgress !== undefined) checkFunction(given.onProgress, 'options.onProgress');
  if (signal !== undefined && typeof signal?.aborted !== 'boolean') refuse('options.signal', 'an AbortSignal', signal);
  const iterations = typeof maxIterations === 'number' ? Math.min(maxIterations, MOST_ITERATIONS) : maxIterations;
  // Every field is listed, so that all settings have one shape. After a spread each reading of them would be slow.
  const settings: Settings = {
    method,
    steps,
    memoryLimit,
    factorize,
    nearest,
    start: given.start,
    relaxation,
    schedule,
    delay,
    onProgress: given.onProgress,
    signal,
    verbose: given.verbose,
    tolerance: checkNumber(tolerance, 'options.tolerance', NONNEGATIVE),
    maxIterations: checkInteger(iterations, 'options.maxIterations', 0, MOST_ITERATIONS),
    timeLimit: checkNumber(timeLimit, 'options.timeLimit', LIMIT),
  };
  return others ? { ...given, ...settings } : settings;
}
