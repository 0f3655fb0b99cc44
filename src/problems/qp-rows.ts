export type { Sides } from '../ir/sides.js';
