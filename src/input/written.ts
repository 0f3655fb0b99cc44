import { isArray } from './check.js';
import { refuse } from './error.js';

/** Refuses a user's function that returned its result and left `out` alone, which would pass for zero. */
export function checkWritten(result: unknown, out: Float64Array, field: string): void {
  if (!isArray(result) || out.some(Boolean) || !Array.from(result).some(Boolean)) return;
  refuse(field, 'a function that writes its result to `out`, and returns nothing', result);
}
