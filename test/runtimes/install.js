/** Packs the library, and installs the tarball in a copy of app/ outside the repository. */
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { REPOSITORY, run } from './support.js';

export default async function install({ provide }) {
  const app = realpathSync(mkdtempSync(join(tmpdir(), 'saddleform-')));
  cpSync(join(import.meta.dirname, 'app'), app, { recursive: true });
  writeFileSync(join(app, 'package.json'), '{ "type": "module" }');
  await run('npm', ['pack', '--pack-destination', app], REPOSITORY);
  const name = readdirSync(app).find((file) => file.endsWith('.tgz'));
  await run('npm', ['install', '--offline', '--no-audit', `./${name}`], app);
  provide('app', app);
  provide('tarball', join(app, name));
  return () => rmSync(app, { recursive: true });
}
