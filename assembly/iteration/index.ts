import { affineResolvent } from './graph';

export { begin } from './activate';
export { assess, initialWeights, revise, run, setStep, startRun } from './run';
export { survey } from './survey';
export { sweepPrimal } from './sweep';

export const affineResolventKernel = affineResolvent.index;
