import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  resolve: { alias: { saddleform: fileURLToPath(new URL('../src/index.ts', import.meta.url)) } },
  // The scan for dependencies does not look into workers, and one found late would reload the page.
  optimizeDeps: { include: ['papaparse', 'uplot', '@assemblyscript/loader'] },
  worker: { format: 'es' },
});
