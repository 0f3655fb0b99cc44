/** The accelerated method for denoising a large image (assembly/methods/chambolle-pock.ts). */
import { DenoisingLayout } from '../../build/bindings.js';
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
  const stride = width + (width % 2);
  const method: Method = {
    name: 'chambolle-pock',
    kernel: 'chambollePockMethod',
    deferred: false,
    factorised: false,
    newtonType: true,
    lean: true,
    stateSize: () => [0, 2 * n],
    allocate(arena) {
      const image = (): number => arena.doubles(stride * (height * channels + 1)) + 8 * stride;
      const state = { x: image(), down: image(), across: image(), gradient: image() };
      const work = { lines: arena.doubles(2 * channels * (stride + 2)), sums: arena.doubles(stride) };
      const shape = { stride: 8 * stride, width, height, channels };
      return { at: arena.record(DenoisingLayout, { ...state, ...work, ...shape, slope }) };
    },
  };
  return { method, plain: false, memory: 0, period: 0, sweeps: 0, cost: DENOISING_COST_PER_PIXEL * n };
};
