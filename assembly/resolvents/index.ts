// The registry of operator kernels: each export is the table index that descriptions refer to by name.
import { affine, constant } from './affine';
import { userForward, userResolvent } from './callbacks';
import { transform } from './rules/transform';
import { box } from './separable/box';
import { huber } from './separable/huber';
import { kink } from './separable/kink';
import { l1 } from './separable/l1';
import { logistic } from './separable/logistic';
import { squared } from './separable/squared';
import { maximum } from './threshold/maximum';
import { simplex } from './threshold/simplex';

export { resolve, forward, value, pool } from './operator';

export const affineKernel = affine.index;
export const boxKernel = box.index;
export const constantKernel = constant.index;
export const huberKernel = huber.index;
export const kinkKernel = kink.index;
export const l1Kernel = l1.index;
export const logisticKernel = logistic.index;
export const maximumKernel = maximum.index;
export const simplexKernel = simplex.index;
export const squaredKernel = squared.index;
export const transformKernel = transform.index;
export const forwardKernel = userForward.index;
export const resolventKernel = userResolvent.index;
