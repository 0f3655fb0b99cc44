/**
 * Nash equilibria of monotone games: the paper's Remark 2. A player is a variable that carries its set and its own
 * cost, the pseudo-gradient is the interaction R, and a shared constraint is a coupling whose multiplier is its price.
 */
import { Product } from '../../build/bindings.js';
import type { Coupling, Summand } from '../inclusion/model.js';
import { claim } from '../input/allowance.js';
import {
  checkFunction,
  checkInteger,
  checkNumber,
  checkObject,
  checkOffset,
  MAX_SIZE,
  NONNEGATIVE,
  type PerCoordinate,
  type Vector,
} from '../input/check.js';
import { InputError, member, refuse } from '../input/error.js';
import type { Uninferred } from '../input/inference.js';
import type { BoundMap } from '../ir/map.js';
import { dot } from '../ir/vectors.js';
import type { LinearMap } from '../linear/bind.js';
import type { Operator } from '../operators/define.js';
import type { Blocks, Result, Writable } from '../solver/result.js';
import { applyMap } from '../wasm/product.js';
import { type Binder, bindLinks, type Directory, type Frontend, namedEntries, type Of } from './frontend.js';
import { interactionOf, requireMonotone, type Seat } from './game-interaction.js';
import { checkBlocks, writtenStart } from './named-start.js';
import { requireRoom } from './room.js';
import { bindSets, type Sets } from './sets.js';

/** A player minimises the sum of its `cost`, its `bilinear` terms and the function whose `gradient` it gives. */
export interface Player<Name extends string = string> {
  /** The number of coordinates of its strategy. */
  readonly size: number;
  /** The strategies open to it. The default is the whole space. */
  readonly set?: Sets;
  /** A convex function of its own strategy. */
  readonly cost?: Operator;
  /** Adds ownᵀ·map·strategy to its cost for each player named, who may be itself. */
  readonly bilinear?: { readonly [name in Name]?: LinearMap };
  /** Given all strategies, writes the gradient in its own to `out`, which arrives zeroed. */
  readonly gradient?: (x: Readonly<Blocks<Name>>, out: Float64Array) => void;
}

/** Σ of[name]·name − minus lies in `set`. */
export interface SharedConstraint<Name extends string = string> {
  readonly of: Of<Name>;
  readonly minus?: PerCoordinate;
  readonly set: Sets;
}

/** The argument of `solveGame`. */
export interface Game<Name extends string = string, Shared extends string = string> {
  readonly players: Readonly<Record<Name, Player<Uninferred<Name>>>>;
  /** In place of the players' `bilinear` and `gradient`: all their gradients as one operator, in the players' order. */
  readonly interaction?: Operator;
  /** Only for `gradient` under method 'plain': a Lipschitz constant of all gradients, bilinear and quadratic terms too. */
  readonly lipschitz?: number;
  /** Constraints that bind several players, who all face the same price for each. */
  readonly shared?: Readonly<Record<Shared, SharedConstraint<Uninferred<Name>>>>;
}

/** Where to start a game. An earlier result will do. */
export interface GameStart<Name extends string = string, Shared extends string = string> {
  readonly x?: { readonly [name in Name]?: Vector };
  readonly prices?: { readonly [name in Shared]?: Vector };
}

/** The equilibrium: `x` holds each player's strategy. */
export interface GameResult<Name extends string = string, Shared extends string = string> extends Omit<
  Result<Name, Shared>,
  'v' | 'objective'
> {
  /** What a unit of each row of a shared constraint costs: positive at an upper bound, negative at a lower one. */
  readonly prices: Blocks<Shared>;
  /**
   * Of a zero-sum game, in which each of two players has one `bilinear` term in the other and no further cost: what the
   * first player pays, and the second gains.
   */
  readonly value?: number;
}

const PLAYER_FIELDS = ['size', 'set', 'cost', 'bilinear', 'gradient'];

function bindPlayers(players: unknown, joint: boolean, binder: Binder): [Seat[], Directory, number] {
  const given = namedEntries(players, 'players', true).map(([name, value]) => {
    const path = member('players', name);
    const player = checkObject(value, path, PLAYER_FIELDS);
    return { name, path, player, size: checkInteger(player.size, `${path}.size`) };
  });
  const total = given.reduce((sum, { size }) => sum + size, 0);
  if (total > MAX_SIZE) refuse('players', `at most ${MAX_SIZE} coordinates in all`, total);
  requireRoom(given);
  claim(4 * total);
  const directory = new Map(given.map(({ name, size }, index) => [name, { index, size }]));
  let end = 0;
  const seats = given.map(({ name, path, player, size }): Seat => {
    const stray = joint && ['bilinear', 'gradient'].find((key) => player[key] !== undefined);
    if (stray) throw new InputError(`${path}.${stray}`, 'expected none, as the game has a joint interaction');
    const bilinear = namedEntries(player.bilinear, `${path}.bilinear`, false).map(([other, map]) => {
      const field = member(`${path}.bilinear`, other);
      const opponent = directory.get(other) ?? refuse(field, 'the name of a player', other);
      return { variable: opponent.index, map: binder.map(map, field, size, opponent.size) };
    });
    const { cost, gradient } = player;
    const field = `${path}.cost`;
    end += size;
    return {
      name,
      size,
      offset: end - size,
      sets: bindSets(player.set, `${path}.set`, size, binder),
      costs: cost === undefined ? [] : [{ op: binder.operator(cost, field, size), field }],
      bilinear,
      gradient: gradient === undefined ? undefined : checkFunction(gradient as Seat['gradient'], `${path}.gradient`),
    };
  });
  return [seats, directory, total];
}

function bindShared(name: string, value: unknown, players: Directory, binder: Binder): Coupling {
  const path = member('shared', name);
  if (players.has(name)) throw new InputError(path, 'expected a name that no player has');
  const { of, minus, set } = checkObject(value, path, ['of', 'minus', 'set']);
  const links = bindLinks(of, `${path}.of`, players, binder);
  const size = links[0].map.size || refuse(`${path}.of`, 'maps with at least one row', 0);
  requireRoom([{ size }]);
  const summands = bindSets(set, `${path}.set`, size, binder);
  if (!summands.length) refuse(`${path}.set`, 'a set such as box()', set);
  return {
    name,
    size,
    links,
    summands,
    minus: checkOffset(minus, `${path}.minus`, size),
  };
}

function bindJoint(interaction: unknown, total: number, binder: Binder): Summand {
  const field = 'interaction';
  const op = binder.operator(interaction, field, total);
  const matrix = op.form ? undefined : op.affine?.matrix;
  if (matrix) binder.once(matrix, 'monotone', () => requireMonotone(matrix, field));
  return { op, field };
}

/** The first player's matrix in a zero-sum game. That the second's cancels it follows from the game being monotone. */
function payoffsOf(seats: readonly Seat[]): BoundMap | undefined {
  const opposed = ({ bilinear, costs, gradient }: Seat, k: number): boolean =>
    bilinear.length === 1 && bilinear[0].variable === 1 - k && !costs.length && !gradient;
  return seats.length === 2 && seats.every(opposed) ? seats[0].bilinear[0].map : undefined;
}

export const gameFrontend: Frontend<GameResult> = (problem, binder) => {
  const given = checkObject(problem, 'problem', ['players', 'interaction', 'lipschitz', 'shared']);
  const lipschitz = given.lipschitz === undefined ? undefined : checkNumber(given.lipschitz, 'lipschitz', NONNEGATIVE);
  const joint = given.interaction !== undefined;
  const [seats, directory, total] = bindPlayers(given.players, joint, binder);
  const couplings = namedEntries(given.shared, 'shared', false).map(([name, value]) =>
    bindShared(name, value, directory, binder),
  );
  const payoffs = payoffsOf(seats);
  const interaction = joint ? bindJoint(given.interaction, total, binder) : interactionOf(seats, total, lipschitz);
  const variables = seats.map(({ name, size, sets, costs }) => ({ name, size, summands: [...sets, ...costs] }));
  return {
    model: { variables, couplings, interaction },
    start: (start) => {
      const written = writtenStart(start, ['x', 'prices']);
      return (
        written && {
          x: checkBlocks(written.x, 'options.start.x', variables, 'player'),
          v: checkBlocks(written.prices, 'options.start.prices', couplings, 'shared constraint'),
        }
      );
    },
    present: ({ v, ...result }) => {
      const answer: Writable<GameResult> & { objective?: number } = { ...result, prices: v };
      const [first, second] = seats.map(({ name }) => result.x[name]);
      if (payoffs && !result.certificate) answer.value = dot(first, applyMap(payoffs, Product.Apply, second));
      // A potential, where the game has one, is nobody's cost.
      delete answer.objective;
      return answer;
    },
  };
};
