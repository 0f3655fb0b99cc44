/** The builders with which lowering makes operators. None checks its arguments. */
export { squaredOf } from './functions/squared.js';
export { affineOf } from './monotone/affine.js';
export { directOf } from './rules/kernels.js';
export { translated } from './rules/transform.js';
export { boxOf, zeroPoint } from './sets/box.js';
