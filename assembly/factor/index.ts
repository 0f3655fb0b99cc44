import { dense } from './dense';
import { sparse } from './sparse';

export { addPiece, appendEntries } from './entries';
export { backsolve, factorise, hasFailed, repairedPivots, resumeFactorising, startFactorising } from './factor';
export { groupColumns, layOutPanels } from './group';
export { locateEntries } from './locate';
export { analysePattern } from './symbolic';

export const denseFactor = dense.index;
export const sparseFactor = sparse.index;
export { factorDefinite, isPlainlySymmetric } from './definite';
