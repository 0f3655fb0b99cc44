/** Refuses a problem whose vectors cannot fit as soon as its sizes are known, before any matrix is built or examined. */
import { engineFootprint } from '../engine/layout.js';
import { currentLimit } from '../input/allowance.js';
import { Arena } from '../wasm/arena.js';
import { MEMORY_LIMIT } from '../wasm/heap.js';

/** Returns `taken` plus the coordinates of `blocks`, if so many can fit. */
export function requireRoom(blocks: readonly { readonly size: number }[], taken = 0): number {
  const n = blocks.reduce((sum, { size }) => sum + size, taken);
  const bytes = engineFootprint({ n, m: 0 });
  if (bytes > Math.min(currentLimit(), MEMORY_LIMIT)) new Arena().refuse(bytes);
  return n;
}
