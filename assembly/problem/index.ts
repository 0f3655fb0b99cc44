import { affineResolvent } from './affine-resolvent';

export { runShare } from './share';

export const affineResolventKernel = affineResolvent.index;
