import resolve from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { readFileSync } from 'node:fs';
import { resolve as path } from 'node:path';
import { LOADER, withoutSideEffects } from './build/tools/loader.js';

const input = 'src/index.ts';
const target = 'es2022';
const banner = '/*! saddleform (MIT), with @assemblyscript/loader (Apache-2.0, the AssemblyScript authors) */';

/**
 * Strips types, which `npm run typecheck` checks. Nothing is minified: stack traces keep their names, and a user's
 * minifier never runs on the output of another.
 */
const esbuild = {
  name: 'esbuild',
  transform: async (code, id) => (id.endsWith('.ts') ? (await transform(code, { loader: 'ts', target })).code : null),
};
const loader = { name: 'loader', transform: (code, id) => (LOADER.test(id) ? withoutSideEffects(code) : null) };
const plugins = [resolve({ extensions: ['.ts', '.js'] }), esbuild, loader];

/** Edge runtimes refuse to compile bytes, so they import the binary as a module. They have no workers. */
const edge = (specifier) => ({
  name: 'edge',
  resolveId: (id) => (id === specifier ? { id, external: true } : null),
  load(id) {
    if (id === path('src/wasm/binary.ts')) return `import core from '${specifier}'; export const compile = () => core;`;
    return id === path('src/workers/launch.ts') ? 'export const launch = async () => undefined;' : null;
  },
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'core.wasm', source: readFileSync('build/core.wasm') });
  },
});

/** The worker code is bundled apart, since a chunk shared with it would be one more file for everyone to load. */
const workersApart = {
  name: 'workers-apart',
  resolveDynamicImport: (id) => (id === './pool.js' ? { id: './workers.js', external: true } : null),
};

const output = (name, format = 'es') => ({
  file: `dist/${name}.${format === 'es' ? 'js' : 'cjs'}`,
  format,
  generatedCode: 'es2015',
  banner,
});

const code = [
  { input, output: [output('index'), output('index', 'cjs')], plugins: [workersApart, ...plugins] },
  { input: 'src/workers/pool.ts', output: output('workers'), plugins },
  { input, output: output('workerd'), plugins: [edge('./core.wasm'), ...plugins] },
  { input, output: output('edge-light'), plugins: [edge('./core.wasm?module'), ...plugins] },
];

async function types() {
  const { dts } = await import('rollup-plugin-dts');
  const reference = '/// <reference lib="esnext.disposable" />';
  const files = ['dist/index.d.ts', 'dist/index.d.cts'];
  return {
    input,
    output: files.map((file) => ({ file, banner: reference })),
    plugins: [dts({ compilerOptions: { types: [] } })],
  };
}

export default ({ configTypes }) => (configTypes ? types() : code);
