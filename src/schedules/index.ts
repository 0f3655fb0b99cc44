export { type Activation, type ActivationRecord, replay } from './replay.js';
export type { CustomSchedule, Delay, ReadySchedule, Schedule } from './schedule.js';
export { all, cyclic, greedy, shuffled } from './ready.js';
