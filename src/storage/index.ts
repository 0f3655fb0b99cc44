export { deserialize } from './deserialize.js';
export type { StorageLimits } from './limits.js';
export { serialize } from './serialize.js';
