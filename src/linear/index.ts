export type { LinearMap, MapDescription } from './bind.js';
export { dense } from './dense.js';
export { sparse } from './sparse.js';
