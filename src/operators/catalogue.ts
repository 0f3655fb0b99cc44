/** Every operator that is plain data, for rebuilding problems whose constructors were never called. */
import { type Definition, register } from './define.js';
import { distanceDefinition, squaredDistanceDefinition } from './functions/distance.js';
import { elasticNetDefinition } from './functions/elasticNet.js';
import { kullbackLeiblerDefinition, negativeEntropyDefinition } from './functions/entropy.js';
import { huberNormDefinition, l2Definition, l2BallDefinition } from './functions/euclidean.js';
import { exponentialDefinition, logPoissonDefinition } from './functions/exponential.js';
import { negativeRootDefinition, reciprocalDefinition } from './functions/fractional.js';
import { groupL2Definition, latentGroupL2Definition } from './functions/groups.js';
import { hingeDefinition } from './functions/hinge.js';
import { negativeGeometricMeanDefinition, quadraticOverLinearDefinition } from './functions/homogeneous.js';
import { huberDefinition } from './functions/huber.js';
import { l1Definition } from './functions/l1.js';
import { leastSquaresDefinition } from './functions/leastSquares.js';
import { linearDefinition } from './functions/linear.js';
import { logisticDefinition } from './functions/logistic.js';
import { logSumExpDefinition, multinomialDefinition } from './functions/logSumExp.js';
import { epsilonInsensitiveDefinition, squaredHingeDefinition } from './functions/margins.js';
import { linfDefinition, maximumDefinition } from './functions/maximum.js';
import { pinballDefinition } from './functions/pinball.js';
import { logBarrierDefinition, poissonDefinition } from './functions/poisson.js';
import { powerDefinition } from './functions/power.js';
import { sortedL1Definition } from './functions/sortedL1.js';
import {
  negativeLogDetDefinition,
  nuclearBallDefinition,
  nuclearNormDefinition,
  psdConeDefinition,
} from './functions/spectral.js';
import { squaredL2Definition } from './functions/squared.js';
import { totalVariationDefinition, totalVariation1dDefinition } from './functions/variation.js';
import { affineDefinition, quadraticDefinition } from './monotone/affine.js';
import { scaleDefinition, tiltDefinition, translateDefinition } from './rules/change.js';
import { infimalConvolutionDefinition, parallelSumDefinition, sumDefinition } from './rules/combine.js';
import { conjugateDefinition, inverseDefinition } from './rules/conjugate.js';
import { moreauEnvelopeDefinition } from './rules/envelope.js';
import { separableSumDefinition } from './rules/separableSum.js';
import {
  boxDefinition,
  linfBallDefinition,
  nonnegativeDefinition,
  nonpositiveDefinition,
  pointDefinition,
} from './sets/box.js';
import {
  exponentialConeDefinition,
  monotoneConeDefinition,
  powerConeDefinition,
  rotatedConeDefinition,
  secondOrderConeDefinition,
} from './sets/cones.js';
import { cappedSimplexDefinition, l1BallDefinition, simplexDefinition } from './sets/simplex.js';
import { halfSpaceDefinition, slabDefinition } from './sets/slab.js';
import { affineSubspaceDefinition } from './sets/subspace.js';

export function registerOperators(): void {
  const definitions: Definition<object>[] = [
    affineDefinition,
    affineSubspaceDefinition,
    boxDefinition,
    cappedSimplexDefinition,
    conjugateDefinition,
    distanceDefinition,
    elasticNetDefinition,
    epsilonInsensitiveDefinition,
    exponentialDefinition,
    exponentialConeDefinition,
    groupL2Definition,
    halfSpaceDefinition,
    hingeDefinition,
    huberDefinition,
    huberNormDefinition,
    infimalConvolutionDefinition,
    inverseDefinition,
    kullbackLeiblerDefinition,
    l1Definition,
    l1BallDefinition,
    l2Definition,
    l2BallDefinition,
    latentGroupL2Definition,
    leastSquaresDefinition,
    linearDefinition,
    linfDefinition,
    linfBallDefinition,
    logBarrierDefinition,
    logPoissonDefinition,
    logSumExpDefinition,
    logisticDefinition,
    maximumDefinition,
    monotoneConeDefinition,
    moreauEnvelopeDefinition,
    multinomialDefinition,
    negativeEntropyDefinition,
    negativeGeometricMeanDefinition,
    negativeLogDetDefinition,
    negativeRootDefinition,
    nonnegativeDefinition,
    nonpositiveDefinition,
    nuclearBallDefinition,
    nuclearNormDefinition,
    parallelSumDefinition,
    pinballDefinition,
    pointDefinition,
    poissonDefinition,
    powerDefinition,
    powerConeDefinition,
    psdConeDefinition,
    quadraticDefinition,
    quadraticOverLinearDefinition,
    reciprocalDefinition,
    rotatedConeDefinition,
    scaleDefinition,
    secondOrderConeDefinition,
    separableSumDefinition,
    simplexDefinition,
    slabDefinition,
    sortedL1Definition,
    squaredDistanceDefinition,
    squaredHingeDefinition,
    squaredL2Definition,
    sumDefinition,
    tiltDefinition,
    totalVariationDefinition,
    totalVariation1dDefinition,
    translateDefinition,
  ];
  definitions.forEach(register);
}
