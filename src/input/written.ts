/** Catches a user's function that returns its result and leaves `out` alone, which would pass for zero. */
import { conversionOf, isArray, isObject, isPromise } from './data.js';
import { InputError, show } from './error.js';

function refuseReturned(field: string, result: unknown): never {
  const example = typeof result === 'object' ? 'out.set(…)' : 'out[0] = …';
  const expected = 'a function that writes its result to `out`, and returns nothing';
  throw new InputError(field, `expected ${expected}, found ${show(result)} returned; write ${example}`);
}

/** Refuses a returned array that is not zero, beside an `out` that is. */
export function checkWritten(result: unknown, out: Float64Array, field: string): void {
  if (isArray(result) && !out.some(Boolean) && Array.from(result).some(Boolean)) refuseReturned(field, result);
}

type Writer<Input> = (u: Input, out: Float64Array, step: number) => unknown;

const holdsOnly = (out: Float64Array, value: number): boolean => out.every((entry) => Object.is(entry, value));

/**
 * `call`, watched until it has written to `out`. `namesOut` says whether the user's function has that parameter.
 *
 * A function may write zeros and return something unrelated, such as a count. So one that seems to have returned its
 * result is called once more, on an `out` of −0, in which a written or added zero shows.
 */
export function watchWrites<Input>(call: Writer<Input>, field: string, namesOut: boolean): Writer<Input> {
  let writes = false;

  const couldBeResult = (result: unknown, { length }: Float64Array): boolean => {
    if (isObject(result)) return !isArray(result) && (!namesOut || !!conversionOf(result));
    const number = typeof result === 'number' || typeof result === 'bigint';
    return number && Number(result) !== 0 && (!namesOut || length === 1);
  };

  const accept = (result: unknown, u: Input, out: Float64Array, step: number): unknown => {
    writes ||= !holdsOnly(out, 0);
    if (writes) return result;
    checkWritten(result, out, field);
    if (!couldBeResult(result, out)) return result;
    const probe = new Float64Array(out.length).fill(-0);
    const conclude = (): unknown => {
      writes ||= !holdsOnly(probe, -0);
      return writes ? result : refuseReturned(field, result);
    };
    const again = call(u, probe, step);
    return isPromise(again) ? Promise.resolve(again).then(conclude) : conclude();
  };

  return (u, out, step) => {
    const result = call(u, out, step);
    if (result === undefined) return result;
    if (!isPromise(result)) return writes ? (checkWritten(result, out, field), result) : accept(result, u, out, step);
    return writes ? result : Promise.resolve(result).then((value) => accept(value, u, out, step));
  };
}
