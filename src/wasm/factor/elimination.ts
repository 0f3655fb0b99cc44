/** The part of a factor's record that all backends share (`Elimination` in assembly/factor/panel.ts). */
import { EliminationLayout, type KernelName } from '../../../build/bindings.js';
import { type System, UPDATE_SHARES } from '../../ir/system.js';
import type { Arena } from '../arena.js';

/** Doubles that the dense kernels may read past the end of a matrix. */
export const OVERREAD = 4;

/** Fills it in at `at`, for panels of at most `tallest` rows. */
export function startElimination(
  arena: Arena,
  at: number,
  kernel: KernelName,
  { n, m }: System,
  tallest: number,
): void {
  arena.core.write(at, EliminationLayout, {
    code: arena.core.code(kernel),
    size: n + m,
    primal: n,
    widestMargin: 1,
    magnitudes: arena.doubles(n + m),
    inverses: arena.doubles(n + m),
    places: arena.doubles(n + m),
    scratch: arena.doubles((4 * tallest + 256) * (arena.core.sharing ? UPDATE_SHARES : 1)),
  });
}
