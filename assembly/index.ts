export * from './linear/index';
export * from './resolvents/index';
export * from './factor/index';
export * from './problem/index';
export * from './methods/index';
export * from './methods/interior-point/index';
export * from './methods/newton/index';
export * from './finish/index';
export * from './simplex/index';
export * from './small/index';
export * from './presolve/index';
export * from './driver/index';
export { equilibrate } from './scaling/equilibration';
export { fitLogarithms } from './scaling/logarithms';

/** The first address past static data. The host manages all memory from here on. */
export function heapBase(): usize {
  return __heap_base;
}
