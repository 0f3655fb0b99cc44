/** The accelerated method for denoising a large image (assembly/methods/chambolle-pock/). */
import { DenoisingLayout, EachLayout, PlanesLayout } from '../../build/bindings.js';
import type { Method, Proposal } from '../engine/method.js';
import { imagesOf } from '../engine/problem.js';
import { DENOISING_COST_PER_PIXEL } from '../ir/tuning.js';

export const proposeChambollePock: Proposal = (_, { inclusion, warm, run }) => {
  const { primals, duals, interaction, n } = inclusion;
  const [{ resolvent, forwards, averaged }] = primals;
  const slope = resolvent?.affine?.matrix?.scalar;
  // Its residuals fall slowly, so it suits only images whose rows are left to the bound on the objective.
  if (warm || run || !averaged || !slope || interaction || forwards.length) return undefined;
  const images = primals.length === 1 && duals.length === 1 && imagesOf(duals[0]);
  if (!images) return undefined;
  const { width, height, channels } = images;
  const method: Method = {
    name: 'chambolle-pock',
    kernel: 'chambollePockMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    lean: true,
    stateSize: () => [0, 2 * n],
    allocate(arena) {
      const [double, single] = [2, 4].map((lanes) => 16 * Math.ceil(width / lanes));
      const lines = height * channels + 1;
      const sharedBytes = lines * Math.max(3 * double, 4 * single);
      const shared = arena.bytes(sharedBytes);
      const planesOf = (stride: number, others: { gradient?: number; radius?: number }): number => {
        const [x, down, across, gradient] = [0, 1, 2, 3].map((k) => shared + stride * (k * lines + 1));
        return arena.record(PlanesLayout, { x, down, across, gradient, stride, ...others });
      };
      const planes = {
        doubles: planesOf(double, { gradient: arena.bytes(double * lines) }),
        singles: planesOf(single, { radius: arena.record(EachLayout, { values: arena.bytes(16) }) }),
        shared,
        sharedBytes,
      };
      const work = { lines: arena.doubles(2 * channels * (width + 3)), sums: arena.doubles(width + 1) };
      return { at: arena.record(DenoisingLayout, { ...planes, ...work, width, height, channels, slope }) };
    },
  };
  return { method, plain: false, memory: 0, period: 0, sweeps: 0, cost: DENOISING_COST_PER_PIXEL * n };
};
