/** Runs an example as a user does, but on the library's source, so that a stale build cannot pass for it. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export function run(command, ...args) {
  const env = { ...process.env, TSX_TSCONFIG_PATH: here('tsconfig.json') };
  return spawnSync(command, args, { cwd: here('../..'), env, encoding: 'utf8', timeout: 110_000 });
}

/** A folder that lasts as long as the current test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'saddleform-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}
