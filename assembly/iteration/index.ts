import { affineResolvent } from './graph';

export { begin } from './activate';
export { initialWeights, revise, setStep, startRun } from './prepare';
export { assess } from './review';
export { run } from './run';
export { survey } from './survey';
export { sweepPrimal } from './sweep';

export const affineResolventKernel = affineResolvent.index;
