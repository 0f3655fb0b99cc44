/** Loads a user's resolvent from its module, on whichever thread is to call it. */
import { isPromise } from '../input/data.js';
import { watchWrites } from '../input/written.js';
import type { Callback } from '../ir/kernel.js';

export interface Source {
  readonly url: string;
  readonly name: string;
  readonly data: unknown;
}

export interface ModuleCallback extends Callback {
  readonly source: Source;
}

export async function callbackOf({ url, name, data }: Source): Promise<Callback['call']> {
  const apply: unknown = ((await import(/* @vite-ignore */ /* webpackIgnore: true */ url)) as Record<string, unknown>)[
    name
  ];
  if (typeof apply !== 'function') throw new Error(`${url} exports no function named ${name}`);
  const call = watchWrites((u: Float64Array, out, step) => apply(u, step, out, data), name, apply.length > 2);
  return (u, out, step) => {
    const result = call(u, out, step);
    if (!isPromise(result)) return;
    result.then(undefined, () => undefined);
    throw new Error('it returned a promise, which a resolvent in a module cannot');
  };
}
