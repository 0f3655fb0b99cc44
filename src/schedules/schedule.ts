/** Which blocks an iteration activates, and how old a state they read. */
import { checkFunction, checkInteger, checkObject } from '../input/check.js';

/** Iteration 0 always activates every block; `select` is asked from iteration 1 on. */
export interface Schedule {
  /** P: every block must be selected at least once in any P + 1 consecutive iterations. */
  readonly window: number;
  /** The names of the active blocks: at least one variable and, if there is any, one coupling. */
  readonly select: (iteration: number) => Iterable<string>;
}

export interface Delay {
  /** T: the greatest lag. */
  readonly max: number;
  /** How many iterations old the state is that a block reads. A lag that reaches before the start reads the start. */
  readonly lag: (name: string, iteration: number) => number;
}

export function checkSchedule(schedule: Schedule): void {
  checkObject(schedule, 'options.schedule', ['window', 'select']);
  checkInteger(schedule.window, 'options.schedule.window', 0);
  checkFunction(schedule.select, 'options.schedule.select');
}

export function checkDelay(delay: Delay): void {
  checkObject(delay, 'options.delay', ['max', 'lag']);
  checkInteger(delay.max, 'options.delay.max', 0);
  checkFunction(delay.lag, 'options.delay.lag');
}
