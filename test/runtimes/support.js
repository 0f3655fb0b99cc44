import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const REPOSITORY = join(import.meta.dirname, '../..');

/** The path of one of the runtimes, and of one of the repository's tools. */
export const runtime = (name) => join(import.meta.dirname, 'node_modules/.bin', name);
export const tool = (name) => join(REPOSITORY, 'node_modules/.bin', name);

/** Returns what the command prints. It must succeed, and exit by itself. */
export async function run(command, args, cwd) {
  try {
    return (await promisify(execFile)(command, args, { cwd, timeout: 280_000 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}
