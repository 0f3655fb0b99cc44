// The table of methods: each export is the index in the Wasm table that src/methods/ refers to by name.
import { activeSet } from './active-set';
import { chambollePock } from './chambolle-pock/method';
import { coordinateDescent } from './coordinate-descent/method';
import { douglasRachford } from './douglas-rachford/method';
import { graphForward } from './graph-forward';
import { primalDual } from './primal-dual/method';
import { proximal } from './proximal';
import { saddle } from './saddle/method';

export { primalHalf } from './primal-dual/step';
export { begin, evaluateBlock } from './saddle/activate';

export const activeSetMethod = activeSet.index;
export const chambollePockMethod = chambollePock.index;
export const coordinateDescentMethod = coordinateDescent.index;
export const douglasRachfordMethod = douglasRachford.index;
export const graphForwardMethod = graphForward.index;
export const primalDualMethod = primalDual.index;
export const proximalMethod = proximal.index;
export const saddleMethod = saddle.index;
