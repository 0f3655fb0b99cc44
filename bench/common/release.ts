/** The release that the benchmarks compare with, built from this repository's history at first use. */
import { execSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as saddleform from 'saddleform';

export type Library = typeof saddleform;

export const RELEASE = '9e7a872';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const FOLDER = join(ROOT, 'build', `release-${RELEASE}`);
const ENTRY = join(FOLDER, 'dist', 'index.js');

/** Whether it is built. It cannot be in a copy of the source that lacks the history. */
export function buildRelease(): boolean {
  if (existsSync(ENTRY)) return true;
  try {
    const archive = execSync(`git archive ${RELEASE}`, { cwd: ROOT, maxBuffer: 2 ** 28, stdio: 'pipe' });
    mkdirSync(FOLDER, { recursive: true });
    execSync('tar -x', { cwd: FOLDER, input: archive });
    if (!existsSync(join(FOLDER, 'node_modules')))
      symlinkSync(join(ROOT, 'node_modules'), join(FOLDER, 'node_modules'));
    execSync('npm run -s build:code', { cwd: FOLDER });
    return true;
  } catch {
    console.error(`Release ${RELEASE} could not be built from git, and is left out.`);
    return false;
  }
}

export const loadRelease = (): Promise<Library> => import(pathToFileURL(ENTRY).href);
