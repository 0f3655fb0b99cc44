/** Model-predictive control: parks a cart with a weak motor in a gusty wind, planning afresh at every tick. */
import { box, createSolver, point, sparse, squaredL2 } from 'saddleform';
import { fixed, isScript } from './common/script.js';

export const HORIZON = 30;
export const TICK = 0.1;
export const COSTS = { position: 10, speed: 1, force: 0.1 };
export const MAX_FORCE = 1;

const ticks = Array.from({ length: HORIZON }, (_, t) => t);

/** From a sequence to its changes. The first has no predecessor: that comes in as `minus`. */
const change = sparse({
  shape: [HORIZON, HORIZON],
  rows: [...ticks, ...ticks.slice(1)],
  cols: [...ticks, ...ticks.slice(0, -1)],
  values: [...ticks.map(() => 1), ...ticks.slice(1).map(() => -1)],
});

const startingAt = (value: number): number[] => ticks.map((t) => (t === 0 ? value : 0));

/** Returns the cart's state, and the plan made from it, at each tick. */
export function park(position: number, speed: number, duration: number) {
  const solver = createSolver({
    variables: { position: HORIZON, speed: HORIZON, force: HORIZON },
    terms: [
      { fn: point(), of: { position: change, speed: -TICK }, minus: startingAt(position) },
      { fn: point(), of: { speed: change, force: -TICK }, minus: startingAt(speed) },
      { fn: box({ lower: -MAX_FORCE, upper: MAX_FORCE }), of: 'force' },
      { fn: squaredL2({ weight: COSTS.position }), of: 'position' },
      { fn: squaredL2({ weight: COSTS.speed }), of: 'speed' },
      { fn: squaredL2({ weight: COSTS.force }), of: 'force' },
    ],
  });
  try {
    return Array.from({ length: duration }, (_, tick) => {
      // Only the measured state changes, so the solver keeps its set-up and starts from the last plan.
      solver.update({ terms: [{ minus: startingAt(position) }, { minus: startingAt(speed) }] });
      const now = { position, speed, plan: solver.solve() };
      const wind = 0.1 * Math.sin(tick / 3);
      speed += TICK * (now.plan.x.force[0] + wind);
      position += TICK * speed;
      return now;
    });
  } finally {
    solver.dispose();
  }
}

if (isScript(import.meta.url)) {
  console.log(' position    speed    force');
  for (const { position, speed, plan } of park(3, 0, 60))
    console.log(`${fixed([position, speed, plan.x.force[0]])}  ${plan.status} in ${plan.iterations} iterations`);
}
