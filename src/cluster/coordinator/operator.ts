/** A shard as an operator. It is an awaited resolvent to any solve, and takes over those that it can do in rounds. */
import { arenaFor, lowerWithin, presented } from '../../api/solve.js';
import type { AsyncSettings } from '../../async/options.js';
import type { Supervisor } from '../../async/supervisor.js';
import type { Distributed } from '../../async/takeover.js';
import { blocksOf } from '../../inclusion/inclusion.js';
import type { Coupling, Model } from '../../inclusion/model.js';
import { checkFunction } from '../../input/check.js';
import { type Each, toVector } from '../../ir/each.js';
import { type Callback, isKernel, type KernelCall } from '../../ir/kernel.js';
import { dot } from '../../ir/vectors.js';
import { scalarMap } from '../../linear/build.js';
import { create, type Definition, type Operator } from '../../operators/define.js';
import { transformOf } from '../../operators/rules/transform.js';
import type { Statement } from '../../problems/frontend.js';
import { originOf } from '../../solver/start.js';
import type { Task } from '../../solver/task.js';
import { Watch } from '../../solver/watch.js';
import type { Answer as Reply } from '../model/exchange.js';
import { Metric } from '../model/metric.js';
import { minus } from '../model/vectors.js';
import { KEPT_SOLVES, RESOLVENT_TOLERANCE } from '../tuning.js';
import { type Line, Remote } from './remote.js';
import { Rounds } from './rounds.js';
import { Site } from './site.js';

/** The shard behind a kernel. One with a `shift` stands for u ↦ plain(u − shift). */
interface Use {
  readonly line: Line;
  readonly field: string;
  readonly plain: Distributed;
  readonly shift?: Each;
}

const uses = new WeakMap<object, Use>();

/** Whether a shard lies within another operator, or in a place where it has no block of its own. */
const holdsShard = (call: KernelCall): boolean =>
  uses.has(call) || call.args.some((argument) => isKernel(argument) && holdsShard(argument));

/** The model with each shard that is a term of a variable made a coupling. */
function withCouplings({ variables, couplings }: Model): Model {
  const names = new Set([...variables, ...couplings].map(({ name }) => name));
  const added: Coupling[] = [];
  const kept = variables.map((variable, index) => {
    const { size, summands } = variable;
    for (const { op, field } of summands) {
      const use = uses.get(op);
      if (!use) continue;
      const name = names.has(use.line.name) ? field : use.line.name;
      names.add(name);
      const links = [{ variable: index, map: scalarMap(1, size) }];
      const minus = use.shift === undefined ? undefined : toVector(use.shift, size);
      added.push({ name, size, links, minus, summands: [{ op: use.plain, field }] });
    }
    return { ...variable, summands: summands.filter(({ op }) => !uses.has(op)) };
  });
  return { variables: kept, couplings: [...couplings, ...added] };
}

function takeOver<Answer>(
  statement: Statement<Answer>,
  settings: AsyncSettings,
  supervisor: Supervisor,
): Task<Answer> | undefined {
  const { nearest, steps, relaxation, workers } = settings;
  if (nearest || steps || relaxation || workers !== undefined) return undefined;
  const arena = arenaFor(settings);
  const inclusion = lowerWithin(arena, { ...statement, model: withCouplings(statement.model) }, settings);
  const sites: Site[] = [];
  for (const block of blocksOf(inclusion)) {
    const { resolvent, part } = block;
    const use = resolvent && part === 'v' ? uses.get(resolvent) : undefined;
    if (use && use.plain === resolvent) sites.push(new Site(block, new Remote(use.line, use.field), supervisor));
    else if (resolvent && holdsShard(resolvent)) return undefined;
  }
  function* solve(): Task<Answer> {
    const watch = new Watch(settings);
    try {
      const rounds = new Rounds(arena, inclusion, sites, settings, supervisor, originOf(inclusion, settings.start));
      const status = yield* rounds.run(watch);
      const waitingFor = sites.flatMap(({ pending, block }) => (pending && status !== 'solved' ? block.unit.name : []));
      const answer = presented(statement, inclusion, rounds.ending(status, watch.iterations));
      return waitingFor.length ? { ...answer, waitingFor } : answer;
    } finally {
      for (const site of sites) site.withdraw();
      arena.release();
    }
  }
  return solve();
}

/** The resolvent with one step for all coordinates, and the value at a point that it gave. */
function callbacksOf(remote: Remote): Callback[] {
  const { field } = remote;
  const recent: Reply[] = [];
  const resolve = async (centre: Float64Array, out: Float64Array, step: number): Promise<void> => {
    const accuracy = { residual: 0, looseness: RESOLVENT_TOLERANCE, tolerance: RESOLVENT_TOLERANCE };
    const question = { centre, multiplier: centre.map(() => 0), refresh: false, ...accuracy };
    const answer = await remote.ask(question, { id: `${step}`, metric: new Metric(centre.map(() => 1 / step)) });
    recent.unshift(answer);
    recent.splice(KEPT_SOLVES);
    out.set(answer.point);
  };
  const valueAt = (u: Float64Array): number => {
    const gaps = recent.map(({ point }) => minus(u, point));
    const squares = gaps.map((gap) => dot(gap, gap));
    const nearest = squares.indexOf(Math.min(...squares));
    return nearest < 0 ? NaN : recent[nearest].value + dot(recent[nearest].subgradient, gaps[nearest]);
  };
  return [resolve, valueAt].map((call) => ({ field, call }));
}

const shardDefinition: Definition<{ open: () => Line }> = {
  kind: 'shard',
  fields: ['open'],
  bind({ open }, site) {
    const { field } = site;
    checkFunction(open, site.at('open'));
    return (size) => {
      const line = open();
      const used = (op: Distributed, shift?: Each): Distributed => (uses.set(op, { line, field, plain, shift }), op);
      const plain: Distributed = {
        kernel: 'resolventKernel',
        size,
        args: callbacksOf(new Remote(line, field)),
        userResolvent: true,
        external: true,
        steps: 'one',
        value: 'extended',
        takeOver,
        shifted: (shift) => used({ ...transformOf(plain, { shift }), takeOver }, shift),
      };
      return used(plain);
    };
  },
};

/** The line is held by a function, so that copying a problem leaves it alone and storing one is refused. */
export const shardOperator = (open: () => Line): Operator => create(shardDefinition, { open });
