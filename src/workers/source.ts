/** Loads a user's resolvent from its module, on whichever thread is to call it. */
import type { Callback } from '../input/kernel.js';
import { checkWritten } from '../input/written.js';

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
  return (u, out, step) => {
    const result: unknown = apply(u, step, out, data);
    if (!(result instanceof Promise)) return checkWritten(result, out, name);
    result.catch(() => undefined);
    throw new Error('it returned a promise, which a resolvent in a module cannot');
  };
}
