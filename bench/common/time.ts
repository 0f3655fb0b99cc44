/** One way of timing a call, for every solver. All times are in milliseconds. */
import { flags } from './flags.js';

/** A call this long is timed once. */
const LONG = 1000;
const WINDOW = flags.small ? 10 : 400;

export interface Timed<T> {
  readonly ms: number;
  readonly value: T;
}

export function timed<T>(call: () => T): Timed<T> {
  const began = performance.now();
  const value = call();
  return { ms: performance.now() - began, value };
}

export async function timedAsync<T>(call: () => T | Promise<T>): Promise<Timed<T>> {
  const began = performance.now();
  const value = await call();
  return { ms: performance.now() - began, value };
}

export const median = (times: readonly number[]): number => times.toSorted((a, b) => a - b)[times.length >> 1];

/** The times of calls made until `window` has passed, and `least` have been made. */
export function repeat(call: () => unknown, window = WINDOW, least = 1): number[] {
  const times = [];
  for (const end = performance.now() + window; times.length < least || performance.now() < end;)
    times.push(timed(call).ms);
  return times;
}

/** The median over one window, after a window of warming up, which the `first` call counts towards. */
export function steady(call: () => unknown, first = 0, window = WINDOW): number {
  if (first >= LONG) return first;
  repeat(call, window - first, 0);
  return median(repeat(call, window, 3));
}

/** The time of one iteration: the difference between the best of several short runs and of as many long ones. */
export function perIteration(run: (iterations: number) => unknown, few: number, many: number, rounds = 5): number {
  const best = [Infinity, Infinity];
  for (let round = 0; round < rounds; round++) {
    for (const [k, count] of [few, many].entries()) best[k] = Math.min(best[k], timed(() => run(count)).ms);
  }
  return (best[1] - best[0]) / (many - few);
}
