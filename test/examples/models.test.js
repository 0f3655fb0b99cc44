import { expect, it } from 'vitest';
import { COSTS, HORIZON, MAX_FORCE, park, TICK } from '../../examples/control.js';
import { compete, FIRMS, MARKETS } from '../../examples/cournot.js';
import * as transport from '../../examples/minimum-norm.js';
import { CORNERS, nearestPoint, SEGMENT } from '../../examples/minkowski.js';
import { distance, dot, minus, norm, plus, scaled, times } from '../algebra.js';
import { accelerated, clamp, dykstra, ontoSimplex } from '../problems/vi-twins.js';
import { run } from './run.js';

it('the controller parks the cart, and each plan is the best from its state', () => {
  const history = park(3, 0, 60);
  for (const { plan } of history) expect(plan.status).toBe('solved');
  expect(Math.abs(history.at(-1).position)).toBeLessThan(0.05);

  /** Simulates forward, then carries the cost's derivatives back. */
  function gradientOf(forces, position, speed) {
    const path = forces.map((force) => ({ speed: (speed += TICK * force), position: (position += TICK * speed) }));
    const gradient = [];
    for (let t = HORIZON - 1, byPosition = 0, bySpeed = 0; t >= 0; t--) {
      byPosition += COSTS.position * path[t].position;
      bySpeed += COSTS.speed * path[t].speed + TICK * byPosition;
      gradient[t] = COSTS.force * forces[t] + TICK * bySpeed;
    }
    return gradient;
  }
  for (const { position, speed, plan } of history.filter((_, tick) => tick % 6 === 0)) {
    const step = (forces) => clamp(-MAX_FORCE, MAX_FORCE)(plus(forces, gradientOf(forces, position, speed), -0.005));
    expect(distance(plan.x.force, accelerated(step, Array(HORIZON).fill(0)))).toBeLessThan(1e-3);
  }
});

it.each([
  [100, false],
  [50, true],
])('no firm can do better at the price of permits, under a cap of %i', (cap, binds) => {
  const { status, x, prices } = compete(cap);
  expect(status).toBe('solved');
  const [permit] = prices.emissions;
  const sold = Object.values(x).reduce((sum, sales) => plus(sum, sales));
  let emitted = 0;
  for (const [name, { unitCost, capacity, emissions }] of Object.entries(FIRMS)) {
    // The best response when a unit of capacity is worth `rent`, which is found by bisection.
    const others = minus(sold, x[name]);
    const response = (rent) =>
      MARKETS.slope.map((slope, m) =>
        Math.max(0, (MARKETS.ceiling[m] - slope * others[m] - unitCost - permit * emissions - rent) / (2 * slope)),
      );
    let rent = 0;
    for (let step = 128; step > 1e-10; step /= 2) if (dot(response(rent + step), [1, 1]) > capacity) rent += step;
    expect(distance(x[name], response(rent))).toBeLessThan(1e-3);
    emitted += emissions * dot(x[name], [1, 1]);
  }
  expect(binds ? permit : cap - emitted).toBeGreaterThan(1);
  expect(binds ? cap - emitted : permit).toBeCloseTo(0, 3);
});

it.each([
  [6, 5],
  [-3, -4],
  [1, 1],
  [-2, 3],
  [7, -3],
])('the distance from (%i, %i) to the Minkowski sum is the widest margin of a line', (...point) => {
  let widest = 0;
  for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 2 ** 16) {
    const d = [Math.cos(angle), Math.sin(angle)];
    const support = Math.max(...times(CORNERS, d)) + (d[1] >= 0 ? 1 : Math.abs(d[0])) + Math.max(0, dot(SEGMENT, d));
    widest = Math.max(widest, dot(point, d) - support);
  }
  const result = nearestPoint(point);
  expect(result.status).toBe('solved');
  expect(Math.abs(result.distance - widest)).toBeLessThan(1e-4);
});

it('the even plan is the projection of 0 onto the cheapest plans', () => {
  const { SUPPLY, DEMAND } = transport;
  // Fees of 2, 3, 4 for the depots and 0, 1, 2, 3 for the shops leave two routes dearer, and those are not used.
  const open = transport.COSTS.flatMap((row, i) => row.map((cost, j) => cost === 2 + i + j));
  const fitting = (totals, groupOf) => (u) => {
    const fitted = [...u];
    totals.forEach((total, group) => {
      const routes = [...open.keys()].filter((k) => open[k] && groupOf(k) === group);
      const shares = ontoSimplex(routes.map((k) => u[k] / total));
      routes.forEach((k, place) => (fitted[k] = total * shares[place]));
    });
    return fitted;
  };
  const best = dykstra(
    fitting(SUPPLY, (k) => k >> 2),
    fitting(DEMAND, (k) => k % 4),
  )(scaled(0, open));

  const { status, x, objective } = transport.shipEvenly();
  expect(status).toBe('solved');
  expect(objective).toBeCloseTo(dot(transport.COSTS.flat(), best), 2);
  expect(norm(minus(x.load, best)) / norm(best)).toBeLessThan(1e-5);
});

it('an example that tests import also runs as a script', () => {
  const { status, stdout } = run('npx', 'tsx', 'examples/cournot.ts');
  expect(status).toBe(0);
  expect(stdout).toContain(`cap 50: solved, and a permit costs ${compete(50).prices.emissions[0].toFixed(3)}`);
});
