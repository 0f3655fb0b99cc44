import resolve from '@rollup/plugin-node-resolve';
import { transform } from 'esbuild';
import { readFileSync } from 'node:fs';

const input = 'src/index.ts';
const target = 'es2022';
const banner = '/*! saddleform (MIT), with @assemblyscript/loader (Apache-2.0, the AssemblyScript authors) */';

/** Strips types, which `npm run typecheck` checks, and minifies, since less text starts sooner. */
const esbuild = {
  name: 'esbuild',
  transform: async (code, id) => (id.endsWith('.ts') ? (await transform(code, { loader: 'ts', target })).code : null),
  renderChunk: async (code) => (await transform(code, { minify: true, target })).code,
};
const plugins = [resolve({ extensions: ['.ts', '.js'] }), esbuild];

/** Edge runtimes refuse to compile bytes, and import the binary as a module instead. */
const importBinary = (specifier) => ({
  name: 'import-binary',
  resolveId: (id) => (id === specifier ? { id, external: true } : null),
  load: (id) =>
    /wasm[\\/]binary\.ts$/.test(id) ? `import core from '${specifier}'; export const compile = () => core;` : null,
  generateBundle() {
    this.emitFile({ type: 'asset', fileName: 'core.wasm', source: readFileSync('build/core.wasm') });
  },
});

const output = (name, format = 'es') => {
  const extension = format === 'es' ? 'js' : 'cjs';
  const entryFileNames = `${name}.${extension}`;
  return {
    dir: 'dist',
    format,
    entryFileNames,
    chunkFileNames: `${name}-[name].${extension}`,
    generatedCode: 'es2015',
    banner,
  };
};

const code = [
  { input, output: [output('index'), output('index', 'cjs')], plugins },
  { input, output: output('workerd'), plugins: [importBinary('./core.wasm'), ...plugins] },
  { input, output: output('edge-light'), plugins: [importBinary('./core.wasm?module'), ...plugins] },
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
