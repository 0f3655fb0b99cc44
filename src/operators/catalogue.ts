/** Every operator that is plain data, for rebuilding problems whose constructors were never called. */
import { type Definition, register } from './define.js';
import { hingeDefinition } from './functions/hinge.js';
import { huberDefinition } from './functions/huber.js';
import { l1Definition } from './functions/l1.js';
import { linearDefinition } from './functions/linear.js';
import { logisticDefinition } from './functions/logistic.js';
import { linfDefinition, maximumDefinition } from './functions/maximum.js';
import { pinballDefinition } from './functions/pinball.js';
import { squaredL2Definition } from './functions/squared.js';
import { affineDefinition, quadraticDefinition } from './monotone/affine.js';
import {
  boxDefinition,
  linfBallDefinition,
  nonnegativeDefinition,
  nonpositiveDefinition,
  pointDefinition,
} from './sets/box.js';
import { cappedSimplexDefinition, l1BallDefinition, simplexDefinition } from './sets/simplex.js';

export function registerOperators(): void {
  const definitions: Definition<object>[] = [
    affineDefinition,
    boxDefinition,
    cappedSimplexDefinition,
    hingeDefinition,
    huberDefinition,
    l1Definition,
    l1BallDefinition,
    linearDefinition,
    linfDefinition,
    linfBallDefinition,
    logisticDefinition,
    maximumDefinition,
    nonnegativeDefinition,
    nonpositiveDefinition,
    pinballDefinition,
    pointDefinition,
    quadraticDefinition,
    simplexDefinition,
    squaredL2Definition,
  ];
  definitions.forEach(register);
}
