// The registry of operator kernels: each export is the table index that descriptions refer to by name.
import { l1 } from './l1';

export { resolve, forward, value, pool } from './operator';

export const l1Kernel = l1.index;
