export type { Delay, Schedule } from './schedule.js';
