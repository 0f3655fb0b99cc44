export { minimizeAsync, solveAsync } from './api.js';
export { BlockError } from './error.js';
export type { AsyncOptions, AsyncReport } from './options.js';
export type { Threads } from './workforce.js';
