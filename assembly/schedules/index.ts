export { evaluateBlock } from '../iteration/activate';
export { concludePartial, takeIn } from './clock';
export { choose, runRoster } from './roster';
