import { registerMap } from './bind.js';
import { composeDefinition } from './compose.js';
import { convolutionDefinition } from './convolution.js';
import { denseDefinition } from './dense.js';
import { diagonalDefinition } from './diagonal.js';
import { differencesDefinition } from './differences.js';
import { kroneckerDefinition } from './kronecker.js';
import { selectionDefinition } from './selection.js';
import { sparseDefinition } from './sparse.js';
import { hstackDefinition, vstackDefinition } from './stack.js';
import { dctDefinition, fourierDefinition } from './transforms.js';
import { transposeDefinition } from './transpose.js';
import { waveletDefinition } from './wavelet.js';

/** Lets every map that is plain data be bound without its constructor having been called. Returns their kinds. */
export function registerMaps(): string[] {
  return [
    registerMap(composeDefinition),
    registerMap(convolutionDefinition),
    registerMap(dctDefinition),
    registerMap(denseDefinition),
    registerMap(diagonalDefinition),
    registerMap(differencesDefinition),
    registerMap(fourierDefinition),
    registerMap(hstackDefinition),
    registerMap(kroneckerDefinition),
    registerMap(selectionDefinition),
    registerMap(sparseDefinition),
    registerMap(transposeDefinition),
    registerMap(vstackDefinition),
    registerMap(waveletDefinition),
  ];
}
