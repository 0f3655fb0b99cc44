/** Zero-sum matrix games, changed in ways that keep their equilibria, and judged by what either player could gain. */
import { simplex } from 'saddleform';
import { largest, times, transposed } from '../algebra.js';
import { noise, shuffled } from './changes.js';
import { listOf } from './planted.js';

const eachEntry = (game, change) => ({ ...game, costs: game.costs.map((row) => row.map(change)) });

/** `rows` and `columns` give the original strategy behind each one, or −1 for one that nobody should play. */
export const GAME_CHANGES = {
  noise: (game, random) => eachEntry(game, noise(random)),
  repeatedRow: (game) => ({ ...game, costs: [...game.costs, game.costs[0]], rows: [...game.rows, game.rows[0]] }),
  inactiveCost(game, random) {
    const cost = 10 ** random.integer(6, 12);
    return {
      ...game,
      costs: [...game.costs, game.costs[0].map(() => cost * random.integer(1, 3))],
      rows: [...game.rows, -1],
    };
  },
  constant(game, random) {
    const constant = 10 ** random.integer(3, 9);
    return eachEntry(game, (cost) => cost + constant);
  },
  objectiveUnits(game, random) {
    const unit = 10 ** random.integer(-9, 9);
    return eachEntry(game, (cost) => cost * unit);
  },
  order(game, random) {
    const [rows, columns] = [game.rows, game.columns].map(({ length }) => shuffled(random, length));
    const costs = rows.map((i) => columns.map((j) => game.costs[i][j]));
    return { costs, rows: rows.map((i) => game.rows[i]), columns: columns.map((j) => game.columns[j]) };
  },
};

export function gameTrial(random, n, changes) {
  const costs = listOf(n, () => listOf(n + 1, () => (random.uniform() < 0.3 ? 0 : random.integer(-5, 5))));
  const original = { costs, rows: [...costs.keys()], columns: [...costs[0].keys()] };
  const game = changes.reduce((changed, name) => GAME_CHANGES[name](changed, random), original);
  const gains = transposed(game.costs).map((column) => column.map((cost) => -cost));
  const players = {
    row: { size: game.rows.length, set: simplex(), bilinear: { column: game.costs } },
    column: { size: game.columns.length, set: simplex(), bilinear: { row: gains } },
  };
  const gathered = (mix, sources, length) =>
    listOf(length, (i) => mix.reduce((sum, share, k) => sum + (sources[k] === i ? share : 0), 0));
  const error = ({ x }) => {
    const [row, column] = [gathered(x.row, game.rows, n), gathered(x.column, game.columns, n + 1)];
    const lost = [row, column].map((mix) => 1 - mix.reduce((a, b) => a + b));
    return Math.max(
      largest(lost),
      (Math.max(...times(transposed(costs), row)) - Math.min(...times(costs, column))) / 5,
    );
  };
  return { entry: 'solveGame', state: () => ({ players }), status: 'solved', error, blur: 1e-7 };
}
