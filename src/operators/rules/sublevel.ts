/** The set on which a function is at most a level. */
import { isPromise } from '../../input/data.js';
import { InputError } from '../../input/error.js';
import { once } from '../../ir/csr.js';
import { type Argument, type Callback, isKernel, isMap, type KernelCall } from '../../ir/kernel.js';
import type { BoundMap } from '../../ir/map.js';
import type { Bound, Composed, Image, Primitive } from '../../ir/operator.js';
import { joinVectors } from '../../ir/vectors.js';
import { composeMaps, scalarMap, selectionMap, stackMaps, transposeMap } from '../../linear/build.js';
import { applyResolvent } from '../../wasm/apply.js';
import { boxOf } from '../sets/box.js';
import { countUp } from '../shape.js';
import { sublevelForm } from '../structure/epigraph.js';
import { blocksOf } from './blocks.js';

type Layer = Omit<Composed, 'inner'> | Omit<Image, 'inner'>;

/** A function as one kernel within compositions and images, the outermost first. Its sublevel sets have the same layers. */
export interface Layered {
  readonly layers: readonly Layer[];
  readonly kernel: Primitive;
}

function blockDiagonal(maps: readonly BoundMap[]): BoundMap {
  const cols = maps.reduce((sum, map) => sum + map.cols, 0);
  let end = 0;
  return stackMaps(
    maps.map((map) => composeMaps(map, selectionMap(countUp(map.cols, 1, (end += map.cols) - map.cols), cols))),
  );
}

/** Functions of consecutive blocks of map·u − minus. For an image, the map is the transpose of its own. */
interface Peeled {
  readonly inners: readonly Bound[];
  readonly map: BoundMap;
  readonly minus: Float64Array;
}

function joinPeeled(parts: readonly Peeled[], join: (maps: BoundMap[]) => BoundMap): Peeled {
  return {
    inners: parts.flatMap((part) => part.inners),
    map: join(parts.map((part) => part.map)),
    minus: joinVectors(parts.map((part) => part.minus)),
  };
}

/** A sum is a composition with stacked maps, and a parallel sum an image under maps side by side. */
function peel(op: Bound, image: boolean): Peeled {
  if (op.form === (image ? 'parallel' : 'sum'))
    return joinPeeled(
      op.parts.map((part) => peel(part, image)),
      stackMaps,
    );
  if (op.form !== (image ? 'image' : 'composed'))
    return { inners: [op], map: scalarMap(1, op.size), minus: new Float64Array(op.size) };
  const map = image ? transposeMap(op.map) : op.map;
  const { minus } = op as Composed;
  if (minus || !map.onePerRow) return { inners: [op.inner], map, minus: minus ?? new Float64Array(map.size) };
  const nested = peel(simplest(op.inner), image);
  return { ...nested, map: composeMaps(nested.map, map) };
}

/** The form whose prox costs least. */
function simplest(op: Bound): Bound {
  if (!op.form) return op.factored?.() ?? op;
  const direct = 'parts' in op ? op.direct?.() : undefined;
  return direct && !direct.preferForward ? direct : op;
}

/** One projection takes a chain of a user's proxes, which no asynchronous solve can await. */
function unawaited<Call extends KernelCall>(kernel: Call): Call {
  const args = kernel.args.map((argument, slot): Argument => {
    if (slot || !kernel.userResolvent) return isKernel(argument) && !isMap(argument) ? unawaited(argument) : argument;
    const { call, field } = argument as Callback;
    return {
      field,
      call(u, out, step) {
        const result = call(u, out, step);
        if (isPromise(result))
          throw new InputError(field, 'expected a prox that answers at once under atMost, found a promise');
        return result;
      },
    };
  });
  return { ...kernel, args, userResolvent: false };
}

/** Gives a smooth function a resolvent, by descent. */
function resolvable(op: Primitive): Primitive {
  if (op.steps && !op.preferForward) return op.external ? unawaited(op) : op;
  const { size, external } = op;
  return {
    kernel: 'descentKernel',
    size,
    args: [op, { doubles: 4 * size + 3 }],
    steps: 'each',
    value: op.value,
    external,
  };
}

export function layered(op: Bound, field: string): Layered {
  const layers: Layer[] = [];
  for (let parts = [op]; ;) {
    parts = parts.map(simplest);
    const compound = parts.find((part) => part.form);
    if (!compound) {
      const kernels = (parts as Primitive[]).map(resolvable);
      const kernel = kernels.length > 1 ? blocksOf(kernels) : kernels[0];
      if (kernel.value) return { layers, kernel };
      throw new InputError(field, 'expected a function with a value, found an operator without one');
    }
    const image = compound.form === 'image' || compound.form === 'parallel';
    const { inners, map, minus } = joinPeeled(
      parts.map((part) => peel(part, image)),
      blockDiagonal,
    );
    const size = map.cols;
    layers.push(image ? { form: 'image', size, map: transposeMap(map) } : { form: 'composed', size, map, minus });
    parts = [...inners];
  }
}

/** The projection on f(u) ≤ level by a search for the multiplier, which the kernel returns. */
export function searchedSublevel(f: Primitive, level: number): Primitive {
  const { size, steps, external } = f;
  return {
    kernel: 'sublevelKernel',
    effort: 'iterative',
    size,
    args: [f, level, { doubles: size }, { doubles: 3 }],
    ...{ steps, external },
    value: 'indicator',
    structure: once(() => sublevelForm(f, level)),
  };
}

/** The set, and the kernel at its heart. An empty set is stated as two points, so that a solve proves it infeasible. */
export function sublevelOf({ layers, kernel }: Layered, level: number): { set: Bound; heart: Bound } {
  const { size } = kernel;
  let heart: Bound | undefined = level >= 0 ? kernel.sublevel?.(level) : undefined;
  if (!heart) {
    heart = searchedSublevel(kernel, level);
    if (!kernel.external && Number.isNaN(applyResolvent(heart, new Float64Array(size), 1)[0]))
      heart = { form: 'sum', size, parts: [boxOf(0, 0, size), boxOf(1, 1, size)] };
  }
  return { set: layers.reduceRight<Bound>((inner, layer) => ({ ...layer, inner }), heart), heart };
}
