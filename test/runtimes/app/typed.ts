import { createSolver, l1, minimize, type Operator } from 'saddleform';
import { connect } from 'saddleform/cluster';
import { model, type Model } from 'saddleform/model';

const fit = minimize({ variables: { w: 2 }, terms: [{ fn: l1(), of: 'w' }] });
export const w: Float64Array = fit.x.w;
// @ts-expect-error There is no such variable.
export const typo = fit.x.typo;
export const solver: Disposable = createSolver({ P: [[2]], q: [-10] });
export const plan: Model = model();
export const shard: Promise<Operator> = connect({ connection: {} }).then((cluster) => cluster.shard('east'));
