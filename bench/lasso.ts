/** A dense lasso with four times as many columns as rows. */
import { race } from './common/race.js';
import { lasso } from './problems/lasso.js';
import { wideRegression } from './problems/regression.js';
import { PEERS } from './solvers/index.js';

await race('Dense lasso', {
  work: 'dense lasso 500×2000, to 1e-6',
  instance: (small) => lasso(wideRegression(small)),
  accuracy: 1e-6,
  peers: PEERS,
  cap: 20_000,
  plot: 'lasso',
});
