import { newton } from './method';

export const newtonMethod = newton.index;
