// Single uses of an inclusion's maps and resolvents, from `argument` to `output`, on an engine that does not iterate.
import { Product } from '../linear/map';
import { couple, poolBlocks, resolveBlocks } from '../problem/blocks';
import { Engine } from '../state/engine';

export function probeMaps(engine: Engine, product: Product): void {
  couple(engine.problem, product, engine.output, engine.argument);
}

/** Takes its steps from `cross`. */
export function probeSets(engine: Engine): void {
  resolveBlocks(engine.problem, 0, engine.problem.blockCount, engine.output, engine.argument, engine.cross);
}

/** Works on `output` in place. */
export function probePools(engine: Engine): void {
  poolBlocks(engine.problem, engine.output);
}
