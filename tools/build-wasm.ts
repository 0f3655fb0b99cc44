/** Compiles assembly/ into build/: the binary, its inline form and its bindings. Does nothing when they are current. */
import type { Program } from 'assemblyscript';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const STAMP = 'build/sources.sha256';

function fingerprint(): string {
  const files = ['assembly', 'tools'].flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  const hash = createHash('sha256');
  for (const file of ['asconfig.json', ...files.filter((name) => name.endsWith('.ts')).sort()]) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

async function compile(): Promise<void> {
  const { default: asc } = await import('assemblyscript/asc');
  const { bindings } = await import('./bindings.js');
  class Bindings {
    /** The compiler sets it. */
    declare program: Program;

    afterCompile(): void {
      writeFileSync('build/bindings.ts', bindings(this.program));
    }
  }
  const transforms = [Bindings as never];
  const { error } = await asc.main(['--target', 'release'], { stderr: process.stderr, transforms });
  if (error) throw error;
  const base64 = readFileSync('build/core.wasm', 'base64');
  writeFileSync('build/inline.ts', `export const base64: string = '${base64}';\n`);
}

const current = fingerprint();
if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== current) {
  mkdirSync('build', { recursive: true });
  await compile();
  writeFileSync(STAMP, current);
}
