export * from './factor/index';
export * from './iteration/index';
export * from './linear/index';
export * from './resolvents/index';
export * from './schedules/index';
export * from './threads/index';
export * from './certificates/index';

/** The first address past static data. The host manages all memory from here on. */
export function heapBase(): usize {
  return __heap_base;
}
