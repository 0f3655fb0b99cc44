import resolve from '@rollup/plugin-node-resolve';
import typescript from '@rollup/plugin-typescript';
import { dts } from 'rollup-plugin-dts';

const input = 'src/index.ts';

export default [
  { input, output: { file: 'dist/index.js' }, plugins: [resolve(), typescript({ include: ['src/**', 'build/**'] })] },
  { input, output: { file: 'dist/index.d.ts', banner: '/// <reference lib="esnext.disposable" />' }, plugins: [dts()] },
];
