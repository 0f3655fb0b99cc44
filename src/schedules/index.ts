export { type Activation, type ActivationRecord, replay } from './replay.js';
export type { CustomSchedule, Delay, ReadySchedule, Schedule } from './schedule.js';
