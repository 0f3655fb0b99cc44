export { BlockError } from './error.js';
export type { AsyncOptions, AsyncReport } from './options.js';
export type { Threads } from '../workers/lease.js';
