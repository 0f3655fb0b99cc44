export { moduleResolvent, type ModuleResolvent } from './module.js';
export { createPool, type WorkerPool } from './pool.js';
