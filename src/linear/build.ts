/** The builders with which the rest of the library makes maps. None checks its arguments. */
export { composeMaps, scaleMap, stackMaps, transposeMap } from './combine.js';
export { csrMap } from './compressed.js';
export { restrictColumns, restrictRows } from './restrict.js';
export { diagonalMap, differences1dMap, differences2dMap, scalarMap, selectionMap } from './elementary.js';
export { kroneckerMap } from './kronecker.js';
export { cosineMap } from './transforms.js';
