export { shortfall, writeAnswer } from './answer';
export { countUnknowns, factorBasis, prepareSlots } from './factor';
export { followPath } from './path';
export { perturb, solveRound } from './round';
export { countSmallEntries, guessSegments, scaleColumns, startScales } from './segments';
