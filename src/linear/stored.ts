import type { KernelCall } from '../ir/kernel.js';

/**
 * The record of a `rows` × `cols` matrix whose `args` list it by rows, or else `byColumns`, as its transpose.
 * Extend it with `Object.assign`: a spread followed by more fields takes V8 several microseconds.
 */
export function storedMatrix(
  kernel: 'denseMap' | 'sparseMap',
  args: KernelCall['args'],
  rows: number,
  cols: number,
  byColumns: boolean,
): KernelCall & { readonly cols: number } {
  return byColumns
    ? { kernel: 'transposedMap', size: rows, cols, args: [{ kernel, size: cols, cols: rows, args, splittable: true }] }
    : { kernel, size: rows, cols, args, splittable: true };
}
