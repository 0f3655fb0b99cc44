export { moduleResolvent } from './module.js';
export { createPool, type WorkerPool } from './create-pool.js';
