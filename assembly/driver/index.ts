export { assess, assessExact, extent } from './checks';
export { run } from './loop';
export { initialWeights, revise, setStep, startRun } from './prepare';
export { probeMaps, probePools, probeSets } from './probe';
export { concludePartial, takeIn } from './rounds';
export { choose, runSchedule } from './schedules';
