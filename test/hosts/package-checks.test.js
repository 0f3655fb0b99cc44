/** The checks on the package cannot pass in silence without their data. */
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** A folder that holds these files of the repository, with no reference data beside it. */
function cloneWith(...files) {
  const parent = mkdtempSync(join(tmpdir(), 'saddleform-'));
  onTestFinished(() => rmSync(parent, { recursive: true }));
  const clone = join(parent, 'clone');
  mkdirSync(clone);
  for (const file of files) cpSync(join(ROOT, file), join(clone, file));
  return clone;
}

test('.ci/run fails without the reference data', () => {
  const { status, stderr } = spawnSync('bash', [join(cloneWith('.ci/run'), '.ci/run')], { encoding: 'utf8' });
  expect(status).toBe(1);
  expect(stderr).toContain('../shared/data is missing');
});

test('a skipped test prints why', () => {
  const cwd = cloneWith('package.json', 'vitest.config.js', 'test/shared.js', 'test/skip-reporter.js');
  symlinkSync(join(ROOT, 'node_modules'), join(cwd, 'node_modules'), 'junction');
  const suite = "import { describeWithData } from './shared.js'; describeWithData('cases', 'the cases', () => {});";
  writeFileSync(join(cwd, 'test/data.test.js'), suite);
  const { stdout } = spawnSync(process.execPath, ['node_modules/vitest/vitest.mjs', 'run'], { cwd, encoding: 'utf8' });
  expect(stdout).toContain('Skipped test/data.test.js > the cases: ../shared/data/cases is absent');
});
