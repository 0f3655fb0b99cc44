/** A worker or a coordinator in a process of its own, on the built package. */
import { writeFileSync } from 'node:fs';
import { linearMap, minimizeAsync, serialize, squaredL2 } from 'saddleform';
import { connect, serve } from 'saddleform/cluster';
import { sharded, shardProblem } from './fits.js';

const { redis, fit, shard, name = `s${shard}`, freeze, store } = JSON.parse(process.argv[2]);
process.on('disconnect', () => process.exit());

/** A term of zero, whose map blocks the event loop for `freeze` ms in the first question after the parent asks. */
function trap() {
  let armed = false;
  process.on('message', () => process.send((armed = true)));
  const apply = (u, out) => {
    out.fill(0);
    if (!armed) return;
    armed = false;
    process.send('frozen');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, freeze);
  };
  const map = linearMap({ shape: [1, fit.features], apply, adjoint: (u, out) => void out.fill(0) });
  return { fn: squaredL2(), of: { w: map } };
}

if (store) {
  const cluster = await connect(redis);
  const problem = sharded(
    fit,
    fit.rows.map((_, k) => cluster.shard(`s${k}`)),
  );
  const start = await minimizeAsync(problem, { maxIterations: 4 });
  writeFileSync(store, serialize(start));
  await minimizeAsync(problem, { start, tolerance: 0, onProgress: () => process.send('running') });
} else {
  const { variables, terms } = shardProblem(fit, shard);
  await serve({ ...redis, name, shared: 'w', load: () => ({ variables, terms: freeze ? [...terms, trap()] : terms }) });
  process.send('ready');
}
