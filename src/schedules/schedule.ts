/** Which blocks an iteration activates, and how old a state they read. */
import type { Engine, OutcomeCode } from '../engine/engine.js';
import type { Block } from '../inclusion/inclusion.js';
import { checkFunction, checkInteger, checkObject } from '../input/check.js';
import { refuse } from '../input/error.js';

/** Iteration 0 always activates every block; `select` is asked from iteration 1 on. */
export interface CustomSchedule {
  /** P: every block must be selected at least once in any P + 1 consecutive iterations. */
  readonly window: number;
  /** The names of the active blocks: at least one variable and, if there is any, one coupling. */
  readonly select: (iteration: number) => Iterable<string>;
}

/** Plain data, made by a constructor such as `greedy`. */
export interface ReadySchedule {
  /** The name of its constructor. */
  readonly kind: string;
  readonly parameters: object;
}

/**
 * Which blocks each iteration activates.
 *
 * @example
 * ```ts
 * const schedules: Schedule[] = [cyclic(), { window: 1, select: (n) => ['x', n % 2 ? 'odd' : 'even'] }];
 * ```
 */
export type Schedule = CustomSchedule | ReadySchedule;

/**
 * How old a state each block reads.
 *
 * @example
 * ```ts
 * const delay: Delay = { max: 3, lag: (name) => (name === 'far' ? 3 : 0) };
 * ```
 */
export interface Delay {
  /** T: the greatest lag. */
  readonly max: number;
  /** How many iterations old the state is that a block reads. A lag that reaches before the start reads the start. */
  readonly lag: (name: string, iteration: number) => number;
}

/** Blocks of the engine that are activated together: those of a variable or coupling, or one `part` of them. */
export interface Lane {
  readonly name: string;
  readonly part?: number;
  readonly blocks: readonly Block[];
}

/** A schedule at work on one engine. Lanes come in the problem's order. */
export interface Chooser {
  /** The lanes that read the state of iteration `n`. */
  at(n: number): readonly Lane[];
  /** The lanes whose results iteration `n` takes in, where those are not the same. */
  due?(n: number): readonly Lane[];
  /** Takes at most `count` iterations without leaving Wasm. */
  run?(count: number): OutcomeCode;
}

/** Activates every block in every iteration. */
export function everyBlock(engine: Engine): Chooser {
  return { at: () => engine.inclusion.units, run: (count) => engine.run(count) };
}

export interface ScheduleDefinition<Parameters> {
  readonly kind: string;
  readonly fields: readonly string[];
  /** Checks the parameters, which may be anything. */
  bind(parameters: Parameters, field: string): (engine: Engine) => Chooser;
}

/** Filled as constructors are called, so that a bundle holds only the schedules that it uses. */
const definitions = new Map<string, ScheduleDefinition<object>>();

export function bindSchedule(schedule: ReadySchedule, field = 'options.schedule'): (engine: Engine) => Chooser {
  const { kind, parameters } = schedule;
  const definition =
    definitions.get(kind) ?? refuse(`${field}.kind`, 'a schedule made by a call like cyclic() on this thread', kind);
  return definition.bind(checkObject(parameters, field, definition.fields), field);
}

export function createSchedule<Parameters extends object>(
  definition: ScheduleDefinition<Parameters>,
  parameters: Parameters,
): ReadySchedule {
  const { kind } = definition;
  definitions.set(kind, definition);
  const schedule = { kind, parameters: checkObject(parameters, kind, definition.fields) };
  bindSchedule(schedule, kind);
  return schedule;
}

export function checkSchedule(schedule: Schedule): void {
  checkObject(schedule, 'options.schedule');
  if ('kind' in schedule) return void bindSchedule(schedule);
  checkObject(schedule, 'options.schedule', ['window', 'select']);
  checkInteger(schedule.window, 'options.schedule.window', 0);
  checkFunction(schedule.select, 'options.schedule.select');
}

export function checkDelay(delay: Delay): void {
  checkObject(delay, 'options.delay', ['max', 'lag']);
  checkInteger(delay.max, 'options.delay.max', 0);
  checkFunction(delay.lag, 'options.delay.lag');
}
