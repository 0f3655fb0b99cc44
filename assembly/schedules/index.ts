export { evaluateBlock } from '../iteration/activate';
