import * as library from '../../dist/index.js';
import { consensus, lowRank, ridge } from './problems.js';

const { createPool, minimize, solve, solveAsync } = library;
const url = new URL('resolvents.js', import.meta.url);
const distance = (u, w) => Math.max(...u.map((value, j) => Math.abs(value - w[j])));

async function run() {
  const workers = await createPool(2);
  const options = { factorize: false, tolerance: 0, maxIterations: 300 };
  const product = await solveAsync(ridge(library), { ...options, workers });
  const blocks = await solveAsync(lowRank(library, 4, 60), { workers });
  const modules = await solveAsync(consensus(library, url), { workers });
  const faults = [];
  for (const fault of ['throw', 'exit', 'hang']) {
    const problem = consensus(library, url, { name: 'faulty', data: { fault, at: 4 } });
    const { block, result } = await solveAsync(problem, { workers: 3, callTimeout: 3000 }).catch((error) => error);
    faults.push([block, (await solveAsync(consensus(library, url), { workers, start: result })).status]);
  }
  await workers.dispose();
  return {
    product: { ...product.threads, error: distance(product.x.w, minimize(ridge(library), options).x.w) },
    blocks: { ...blocks.threads, error: distance(blocks.x.m1, solve(lowRank(library, 4, 60)).x.m1) },
    modules: { ...modules.threads, w: [...modules.x.w] },
    faults,
  };
}

globalThis.report = run();
