import resolve from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { existsSync, readFileSync } from 'node:fs';
import { resolve as path, sep } from 'node:path';
import { LOADER, withoutSideEffects } from './build/tools/loader.js';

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
/** Rollup writes all exports on one line, which a stack trace would print whole. */
const shortLines = {
  name: 'short-lines',
  renderChunk: (code) => code.replace(/^(?:import|export) \{.*/gm, (line) => line.replace(/.{80,}?, /g, '$&\n  ')),
};
const plugins = [resolve({ extensions: ['.ts', '.js'] }), esbuild, loader, shortLines];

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

/** The entry points beside the main one, by their folders in src/. */
const entries = (...names) =>
  Object.fromEntries([
    ['index', 'src/index.ts'],
    ...names.map((name) => [name, `src/${name}/index.ts`]).filter(([, file]) => existsSync(file)),
  ]);
const isSecondary = (id) => ['model', 'cluster'].some((name) => id.startsWith(path('src', name) + sep));
const external = ['bullmq', /^node:/];

/**
 * The main entry stays one file that can be served alone. The others import all that they share from it, so there is
 * one core, one registry and one InputError. For that it gains exports of one or two letters, which have no types.
 */
const linked = (input, fileOf, extra, formats = ['es']) => ({
  input,
  external,
  plugins: [extra, ...plugins],
  preserveEntrySignatures: 'allow-extension',
  output: formats.map((format) => ({
    dir: 'dist',
    format,
    generatedCode: 'es2015',
    banner,
    minifyInternalExports: true,
    hoistTransitiveImports: false,
    manualChunks: (id) => (isSecondary(id) ? undefined : 'index'),
    entryFileNames: ({ name }) => `${fileOf(name)}.${format === 'es' ? 'js' : 'cjs'}`,
  })),
});
const forEdge = (condition, binary) =>
  linked(entries('model'), (name) => (name === 'index' ? condition : `${name}.${condition}`), edge(binary));

const code = [
  linked(entries('model', 'cluster'), (name) => name, workersApart, ['es', 'cjs']),
  { input: 'src/workers/pool.ts', output: { file: 'dist/workers.js', generatedCode: 'es2015', banner }, plugins },
  forEdge('workerd', './core.wasm'),
  forEdge('edge-light', './core.wasm?module'),
];

/** What the entries' declarations share goes in a file of its own, so that each declares only its own exports. */
async function types() {
  const { dts } = await import('rollup-plugin-dts');
  return {
    input: entries('model', 'cluster'),
    external,
    output: ['ts', 'cts'].map((extension) => ({
      dir: 'dist',
      banner: '/// <reference lib="esnext.disposable" />',
      manualChunks: (id) => (isSecondary(id) ? undefined : 'shared'),
      entryFileNames: `[name].d.${extension}`,
      chunkFileNames: `[name].d.${extension}`,
    })),
    plugins: [dts({ compilerOptions: { types: [] } })],
  };
}

export default ({ configTypes }) => (configTypes ? types() : code);
