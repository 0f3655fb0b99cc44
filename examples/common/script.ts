/** Lets one file be both a script and a module that a test imports. */
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Whether the module at `url` is the one that Node was asked to run. */
export function isScript(url: string): boolean {
  return process.argv.length > 1 && realpathSync(process.argv[1]) === fileURLToPath(url);
}

export const fixed = (values: ArrayLike<number>, digits = 3): string =>
  Array.from(values, (value) => value.toFixed(digits).padStart(digits + 6)).join('');
