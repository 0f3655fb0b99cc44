/** Kernels side by side on consecutive blocks of coordinates. */
import { once } from '../../ir/csr.js';
import { type Each, entryOf, toVector } from '../../ir/each.js';
import type { Primitive } from '../../ir/operator.js';
import type { Cones, Derivatives, Piecewise, Structure } from '../../ir/structure.js';
import { joinVectors } from '../../ir/vectors.js';
import type { Constants } from '../monotone/constants.js';
import { joinPiecewise } from '../structure/piecewise.js';
import { kernelConjugate } from './conjugate.js';

function blockConstants(parts: readonly Primitive[]): Constants {
  const all = parts.map((part) => part.constants?.() ?? {});
  const worst = (name: keyof Constants, pick: (a: number, b: number) => number): number | undefined => {
    const found = all.map((constants) => constants[name] ?? NaN).reduce((a, b) => pick(a, b));
    return Number.isNaN(found) ? undefined : found;
  };
  return { cocoercivity: worst('cocoercivity', Math.min), lipschitz: worst('lipschitz', Math.max) };
}

/** Equal for structures that join into one of the same kind. */
export function familyOf(structure: Structure<Primitive> | undefined): string | undefined {
  if (structure?.kind === 'cones') return structure.cone + structure.dimension;
  return structure?.kind === 'piecewise' ? structure.kind : undefined;
}

function blockStructure(parts: readonly Primitive[]): Structure<Primitive> {
  const structures: unknown[] = [];
  const family = familyOf(parts[0].structure?.());
  for (const part of parts) {
    const structure = part.structure?.();
    if (!family || familyOf(structure) !== family) return { kind: 'parts', parts };
    structures.push(structure);
  }
  if (family === 'piecewise') return joinPiecewise(structures as Piecewise[], (k) => parts[k].size);
  const cones = structures as Cones[];
  if (cones[0].cone !== 'power') return cones[0];
  return {
    ...cones[0],
    exponent: joinVectors(cones.map(({ exponent = 0 }, k) => toVector(exponent, parts[k].size / 3))),
  };
}

/** A parameter of each part, for all coordinates. */
export function joinEach(parts: readonly Primitive[], pick: (part: Primitive) => Each): Float64Array {
  const joined = new Float64Array(parts.reduce((sum, part) => sum + part.size, 0));
  let at = 0;
  for (const part of parts) for (let j = 0, each = pick(part); j < part.size; j++) joined[at++] = entryOf(each, j);
  return joined;
}

function blockDerivatives(parts: readonly Primitive[]): Derivatives | undefined {
  const group = parts[0].derivatives?.group;
  if (!group || parts.some((part) => part.derivatives?.group !== group)) return undefined;
  const end = (side: 'lower' | 'upper', open: number): Each | undefined =>
    parts.some((part) => part.derivatives?.[side] !== undefined)
      ? joinEach(parts, (part) => part.derivatives?.[side] ?? open)
      : undefined;
  return { group, lower: end('lower', -Infinity), upper: end('upper', Infinity) };
}

export function blocksOf(
  parts: readonly Primitive[],
  size = parts.reduce((sum, part) => sum + part.size, 0),
): Primitive {
  const all = (test: (part: Primitive) => unknown): boolean => parts.every(test);
  const { value } = parts[0];
  const forward = all((part) => part.forward);
  return {
    kernel: 'blocksKernel',
    byBlock: true,
    size,
    args: parts,
    steps: all((part) => part.steps === 'each') ? 'each' : all((part) => part.steps) ? 'group' : undefined,
    forward,
    value: all((part) => part.value === value) ? value : all((part) => part.value) ? 'extended' : undefined,
    gradient: all((part) => part.value ?? part.gradient),
    separable: all((part) => part.separable),
    preferForward: forward && !all((part) => !part.preferForward),
    external: !all((part) => !part.external),
    constants: forward ? () => blockConstants(parts) : undefined,
    conjugate: all((part) => part.steps) ? () => blocksOf(parts.map(kernelConjugate), size) : undefined,
    curved: parts.some((part) => part.curved),
    structure: once(() => blockStructure(parts)),
    derivatives: blockDerivatives(parts),
  };
}
