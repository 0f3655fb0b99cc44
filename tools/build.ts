/**
 * Builds what is out of date: build/ (the binary, its inline form, its bindings and the workers' program), then the code in dist/, then its
 * declarations. The argument `wasm` or `code` stops after that stage.
 *
 * It is run as plain JavaScript, since a TypeScript loader takes seconds over the compiler's own files.
 */
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { whenStale } from './stamp.js';

/** Keeps each binary, so that going back to a branch does not compile it again. */
async function buildWasm(fingerprint: string): Promise<void> {
  const cache = `node_modules/.cache/saddleform/${fingerprint}`;
  if (!existsSync(`${cache}/bindings.ts`)) {
    const [{ compile }, { inlineModule }] = await Promise.all([import('./compile.js'), import('./inline.js')]);
    const { binary, bindings } = await compile();
    const inline = await inlineModule(binary);
    mkdirSync(cache, { recursive: true });
    writeFileSync(`${cache}/core.wasm`, binary);
    writeFileSync(`${cache}/inline.ts`, inline);
    writeFileSync(`${cache}/bindings.ts`, bindings);
  }
  cpSync(cache, 'build', { recursive: true });
}

async function buildWorker(): Promise<void> {
  writeFileSync('build/worker.ts', await (await import('./worker.js')).workerModule());
}

function rollup(flag: string): void {
  const cli = createRequire(import.meta.url).resolve('rollup/dist/bin/rollup');
  execFileSync(process.execPath, [cli, '--config', flag, '--silent'], { stdio: 'inherit' });
}

const last = process.argv[2];
await whenStale('build/core.wasm', ['asconfig.json', 'package-lock.json', 'assembly', 'tools'], buildWasm);
await whenStale(
  'build/worker.ts',
  ['src/workers', 'src/wasm', 'src/ir', 'src/input', 'build/bindings.ts', 'tools'],
  buildWorker,
);
if (last !== 'wasm') {
  const sources = ['src', 'rollup.config.js', 'tools/loader.ts', 'tsconfig.json', 'build/bindings.ts'];
  await whenStale('dist/index.js', [...sources, 'build/inline.ts', 'build/worker.ts'], () => rollup('--configCode'));
  if (last !== 'code') await whenStale('dist/index.d.ts', sources, () => rollup('--configTypes'));
}
