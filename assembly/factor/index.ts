export { factorise, backsolve } from './factor';
