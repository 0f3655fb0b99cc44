import { affineResolvent } from './graph';

export { activate, begin, finish } from './activate';
export { assess, conclude, initialWeights, revise, run, setStep, startRun } from './run';
export { survey } from './survey';
export { sweepPrimal } from './sweep';

export const affineResolventKernel = affineResolvent.index;
