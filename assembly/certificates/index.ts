import { penalty } from './penalty';

export { probeMaps, probePools, probeSets } from './probe';

export const penaltyKernel = penalty.index;
