/** The kernels of one solver. Those that an update leaves alone keep their records; the rest are freed. */
import { KernelLayout } from '../../build/bindings.js';
import type { KernelCall } from '../ir/kernel.js';
import type { Primitive } from '../ir/operator.js';
import type { Arena } from '../wasm/arena.js';
import { buildFactor } from '../wasm/factor/index.js';
import { install, type Installed } from '../wasm/install.js';

/** Gives the address of a kernel's record, writing it if need be. */
export type Locate = (call: KernelCall) => number;

/** The records written by one call of `publish`, which are freed together. */
interface Generation {
  readonly arena: Arena;
  readonly installed: Installed;
}

export class Library {
  private generations: Generation[] = [];

  constructor(private readonly arena: Arena) {}

  /** Runs `write` in a new arena. If it throws, nothing has changed; if not, unused generations are freed. */
  publish<T>(write: (arena: Arena, locate: Locate) => T): T {
    const generation: Generation = { arena: this.arena.child(), installed: new Map() };
    const used = new Set([generation]);
    const locate: Locate = (call) => {
      for (const older of this.generations) {
        const at = older.installed.get(call);
        if (at && used.add(older)) return at;
      }
      return install(generation.arena, call, generation.installed);
    };
    try {
      const result = write(generation.arena, locate);
      for (const older of this.generations) if (!used.has(older)) older.arena.release();
      this.generations = [...used];
      return result;
    } catch (error) {
      generation.arena.release();
      throw error;
    }
  }
}

/** The record of a resolvent for an affine operator that has only a forward kernel. */
export function installAffineResolvent(arena: Arena, op: Primitive, locate: Locate): number {
  const { size, affine } = op;
  const hessian = affine?.matrix ? [{ row: 0, col: 0, map: affine.matrix }] : [];
  const system = { n: size, m: 0, hessian, symmetric: !!affine?.symmetric, coupling: [] };
  const factor = buildFactor(arena, system, () => true) ?? arena.refuse(8 * size * size);
  const call: KernelCall = { kernel: 'affineResolventKernel', size, args: [0, 0, { doubles: size }] };
  const at = install(arena, call);
  arena.core.set(at, KernelLayout.bytes, locate(op));
  arena.core.set(at, KernelLayout.bytes + 8, factor.at);
  return at;
}
