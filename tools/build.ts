/**
 * Builds what is out of date: build/ (the binary, its inline form and its bindings), then the code in dist/, then its
 * declarations. The argument `wasm` or `code` stops after that stage.
 *
 * It is run as plain JavaScript, since a TypeScript loader takes seconds over the compiler's own files.
 */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { inlineModule } from './inline.js';
import { whenStale } from './stamp.js';

async function buildWasm(): Promise<void> {
  const { binary, bindings } = await (await import('./compile.js')).compile();
  writeFileSync('build/core.wasm', binary);
  writeFileSync('build/inline.ts', inlineModule(binary));
  writeFileSync('build/bindings.ts', bindings);
}

function rollup(flag: string): void {
  const cli = createRequire(import.meta.url).resolve('rollup/dist/bin/rollup');
  execFileSync(process.execPath, [cli, '--config', flag, '--silent'], { stdio: 'inherit' });
}

const last = process.argv[2];
await whenStale('build/core.wasm', ['asconfig.json', 'assembly', 'tools'], buildWasm);
if (last !== 'wasm') {
  const sources = ['src', 'rollup.config.js', 'tsconfig.json', 'build/bindings.ts'];
  await whenStale('dist/index.js', [...sources, 'build/inline.ts'], () => rollup('--configCode'));
  if (last !== 'code') await whenStale('dist/index.d.ts', sources, () => rollup('--configTypes'));
}
