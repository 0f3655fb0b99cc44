export { moduleResolvent } from './module.js';
export { createPool, type WorkerPool } from './pool.js';
