/** A user's resolvent that workers can load, since a function cannot be sent to one. */
import { checkObject } from '../input/check.js';
import { tagOf } from '../input/data.js';
import { refuse } from '../input/error.js';
import { create, type Definition, type Operator } from '../operators/define.js';
import { callbackOf, type ModuleCallback } from './source.js';

/** Where a resolvent is exported, as `(u, step, out, data) => void`. It writes to `out`, and cannot be asynchronous. */
export interface ModuleResolvent {
  /** Of an ES module. */
  readonly url: URL;
  /** The name of the export. Default `'default'`. */
  readonly name?: string;
  /** Copied as by `structuredClone` when a solve begins. */
  readonly data?: unknown;
}

/**
 * Clones a resolvent's `data`. The operator wraps them in a function so that the snapshot of a problem skips them:
 * they are arbitrary values, which may be cyclic or be mistaken for a matrix.
 */
function copyOf(held: unknown): unknown {
  const data: unknown = typeof held === 'function' ? held() : held;
  try {
    return structuredClone(data);
  } catch {
    // This thread can use them as they are, and sending them to a worker reports what is wrong.
    return data;
  }
}

const definition: Definition<ModuleResolvent> = {
  kind: 'moduleResolvent',
  fields: ['url', 'name', 'data'],
  bind({ url, name = 'default', data }, site) {
    // Parsed text cannot hold a URL object, so a problem from a stranger cannot name code to run.
    if (tagOf(url) !== 'URL')
      refuse(site.at('url'), "a URL object, such as new URL('./prox.js', import.meta.url)", url);
    if (typeof name !== 'string') refuse(site.at('name'), 'the name of an export', name);
    return (size) => {
      const source = { url: url.href, name, data: copyOf(data) };
      let loaded: ReturnType<typeof callbackOf> | undefined;
      const here: ModuleCallback = {
        source,
        field: site.at('url'),
        call: async (u, out, step) => (await (loaded ??= callbackOf(source)))(u, out, step),
      };
      return { kernel: 'resolventKernel', size, args: [here], userResolvent: true, steps: 'one', external: true };
    };
  },
};

/**
 * An operator or a function, given by a resolvent that a module exports. It is for the asynchronous entry points,
 * where it runs on a worker if `workers` is set.
 *
 * @example
 * ```ts
 * const loss = moduleResolvent({ url: new URL('./loss.js', import.meta.url), data: { rows } });
 * await minimizeAsync({ variables: { w: 10 }, terms: [{ fn: loss, of: 'w' }] }, { workers: 2 });
 * ```
 */
export function moduleResolvent(parameters: ModuleResolvent): Operator {
  const { url, name, data } = checkObject(parameters, definition.kind, definition.fields);
  return create(definition, { url, name, data: () => data } as ModuleResolvent);
}
