export { InputError } from './input/error.js';
export type { PerCoordinate, Vector } from './input/check.js';
export type { Operator } from './operators/define.js';
export * from './operators/index.js';
