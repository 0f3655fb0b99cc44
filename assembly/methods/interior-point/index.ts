import { nonsymmetric } from './cones/nonsymmetric';
import { orthant } from './cones/orthant';
import { secondOrder } from './cones/second-order';
import { semidefinite } from './cones/semidefinite';
import { interiorPoint } from './method';

export { readInterior } from './read';

export const interiorPointMethod = interiorPoint.index;
export const orthantScaling = orthant.index;
export const secondOrderScaling = secondOrder.index;
export const nonsymmetricScaling = nonsymmetric.index;
export const semidefiniteScaling = semidefinite.index;
