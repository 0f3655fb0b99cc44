// The registry of map kernels: each export is the table index that descriptions refer to by name.
import { composition } from './composition';
import { convolution, separable } from './convolution';
import { dense } from './dense';
import { diagonal } from './diagonal';
import { differences1d, differences2d } from './differences';
import { hosted } from './hosted';
import { kronecker } from './kronecker';
import { probed } from './probed';
import { scalar } from './scalar';
import { selection } from './selection';
import { sparse } from './sparse';
import { stack } from './stack';
import { cosine, fourier } from './transforms';
import { transposed } from './transposed';
import { wavelet } from './wavelet';

export { multiply } from './map';
export { multiplyPart } from './part';

export const compositionMap = composition.index;
export const convolutionMap = convolution.index;
export const cosineMap = cosine.index;
export const denseMap = dense.index;
export const diagonalMap = diagonal.index;
export const differences1dMap = differences1d.index;
export const differences2dMap = differences2d.index;
export const fourierMap = fourier.index;
export const hostedMap = hosted.index;
export const kroneckerMap = kronecker.index;
export const probedMap = probed.index;
export const scalarMap = scalar.index;
export const selectionMap = selection.index;
export const separableMap = separable.index;
export const sparseMap = sparse.index;
export const stackMap = stack.index;
export const transposedMap = transposed.index;
export const waveletMap = wavelet.index;
export { attachLines, transposeDense } from './line';
