// The registry of map kernels: each export is the table index that descriptions refer to by name.
import { scalar } from './scalar';

export { multiply } from './map';

export const scalarMap = scalar.index;
