/** A Nash–Cournot game: three firms sell power in two markets, under a cap on their joint emissions. */
import { box, diagonal, halfSpace, linear, nonnegative, type Player, solveGame } from 'saddleform';
import { fixed, isScript } from './common/script.js';

/** In each market, price = ceiling − slope·(all that is sold there). */
export const MARKETS = { ceiling: [100, 80], slope: [1, 0.5] };
export const FIRMS = {
  coal: { unitCost: 10, capacity: 80, emissions: 1 },
  gas: { unitCost: 25, capacity: 60, emissions: 0.4 },
  hydro: { unitCost: 5, capacity: 30, emissions: 0 },
};

type Firm = keyof typeof FIRMS;

/** A firm's loss is Σ (unitCost − price)·sales: linear in its sales, plus their product with everyone's. */
function player(name: Firm): Player<Firm> {
  const { unitCost, capacity } = FIRMS[name];
  const slope = diagonal({ values: MARKETS.slope });
  return {
    size: 2,
    set: [nonnegative(), halfSpace({ normal: [1, 1], upper: capacity })],
    cost: linear({ coefficients: MARKETS.ceiling.map((ceiling) => unitCost - ceiling) }),
    bilinear: { coal: slope, gas: slope, hydro: slope },
  };
}

export function compete(cap: number) {
  const emitted = (name: Firm): number[][] => [[FIRMS[name].emissions, FIRMS[name].emissions]];
  return solveGame({
    players: { coal: player('coal'), gas: player('gas'), hydro: player('hydro') },
    shared: { emissions: { of: { coal: emitted('coal'), gas: emitted('gas') }, set: box({ upper: cap }) } },
  });
}

if (isScript(import.meta.url)) {
  for (const cap of [100, 50]) {
    const { status, x, prices } = compete(cap);
    console.log(`cap ${cap}: ${status}, and a permit costs ${prices.emissions[0].toFixed(3)}`);
    for (const [name, sales] of Object.entries(x)) console.log(`  ${name.padEnd(6)}sells${fixed(sales)}`);
  }
}
