/**
 * Starts blocks' resolvents and holds their results until an iteration takes them in. A user's resolvent may lie
 * deep in a kernel, shifted or conjugated, so such a kernel runs twice: once to make its calls, and once more, when
 * they have been answered, to turn the answers into its output.
 */
import type { Engine } from '../engine/engine.js';
import { type Block, blocksOf } from '../inclusion/inclusion.js';
import { isPromise } from '../input/data.js';
import { InputError } from '../input/error.js';
import type { Callback } from '../ir/kernel.js';
import { deliver, evaluate, inputOf } from '../schedules/activation.js';
import { isModule } from '../workers/cost.js';
import type { Resolver, Stopwatch, Lease } from '../workers/lease.js';
import type { Deferred } from './direct.js';
import { intercept } from './intercept.js';
import { checkAnswer, checkOutput, type Reply, type Supervisor } from './supervisor.js';

export interface Context {
  readonly supervisor: Supervisor;
  readonly lease?: Lease;
  /** The call whose promise ended the synchronous attempt. Its block makes no other call until it is answered. */
  deferred?: Deferred;
}

/** A call from outside an iteration, which cannot be waited for. */
export function callAtOnce({ call, field }: Callback, u: Float64Array, out: Float64Array, step: number): void {
  const result = call(u, out, step);
  if (!isPromise(result)) return;
  result.then(undefined, () => undefined);
  throw new InputError(field, 'returned a promise where it is needed at once, for the value of a function');
}

/** A supervised call, on arrays of its own. */
export function callLater(
  context: Context,
  block: Block,
  callback: Callback,
  input: Float64Array,
  step: number,
): Reply {
  const { call, field } = callback;
  const u = input.slice();
  const attempt = (stopwatch?: Stopwatch): Reply => {
    const output = new Float64Array(u.length);
    const result = call(u.slice(), output, step);
    if (!isPromise(result)) return checkAnswer(result, output, u, field);
    // A module's promise is only for its loading.
    if (!isModule(callback)) stopwatch?.start();
    return Promise.resolve(result).then((value) => checkAnswer(value, output.slice(), u, field));
  };
  const send = (): Reply => context.supervisor.call({ block: block.unit.name, field }, attempt);
  const deferred = context.deferred?.index === block.index ? context.deferred : undefined;
  if (deferred) context.deferred = undefined;
  return deferred ? deferred.answered.then(send, send) : send();
}

export class Calls {
  /** The blocks whose resolvents may have to be awaited. */
  readonly remote: Set<Block>;
  /** Blocks with a pending call, and its answers once they have arrived. */
  private readonly outstanding = new Map<Block, { answers?: Float64Array[] }>();
  private readonly resolvers = new Map<Block, Resolver>();
  /** The replies that the running kernel has asked for, or the answers that it has yet to be given. */
  private replies?: Reply[];
  private answers?: Float64Array[];

  constructor(
    private readonly engine: Engine,
    private readonly context: Context,
  ) {
    const { inclusion } = engine;
    for (const block of blocksOf(inclusion)) {
      const resolver = context.lease?.resolverOf?.(block, inclusion);
      if (resolver) this.resolvers.set(block, resolver);
    }
    this.remote = new Set([...intercept(engine, this.handle.bind(this)), ...this.resolvers.keys()]);
  }

  /** The blocks whose answers have not come. */
  get waiting(): Block[] {
    return [...this.outstanding.keys()].filter((block) => this.isPending(block));
  }

  isPending(block: Block): boolean {
    const entry = this.outstanding.get(block);
    return !!entry && !entry.answers;
  }

  /** Evaluates the resolvent of a block that has read the state, or starts the calls that it needs. */
  start(block: Block): void {
    const { engine } = this;
    const { supervisor } = this.context;
    if (!this.remote.has(block)) return evaluate(engine, block);
    const resolver = this.resolvers.get(block);
    const replies: Reply[] = [];
    if (resolver) {
      const [u, steps] = inputOf(engine, block);
      const attempt = async (stopwatch?: Stopwatch): Promise<Float64Array> =>
        checkOutput(await resolver(u.slice(), steps.slice(), stopwatch), u);
      replies.push(supervisor.call({ block: block.unit.name }, attempt));
    } else {
      this.replies = replies;
      evaluate(engine, block);
      this.replies = undefined;
    }
    if (!replies.some(isPromise)) return;
    const entry: { answers?: Float64Array[] } = {};
    this.outstanding.set(block, entry);
    void Promise.all(replies.map((reply) => Promise.resolve(reply))).then((answers) => {
      entry.answers = answers;
      supervisor.wake();
    });
  }

  /** Hands the engine the block's answers, if it was waiting for any, and returns whether it was. */
  collect(block: Block): boolean {
    const answers = this.outstanding.get(block)?.answers;
    if (!answers) return false;
    this.outstanding.delete(block);
    if (this.resolvers.has(block)) deliver(this.engine, block, answers[0]);
    else {
      this.answers = answers;
      evaluate(this.engine, block);
      this.answers = undefined;
    }
    return true;
  }

  /** Whether some block's answers are in and have not been handed over. */
  get arrived(): boolean {
    for (const { answers } of this.outstanding.values()) if (answers) return true;
    return false;
  }

  get idle(): boolean {
    return !this.outstanding.size;
  }

  private handle(block: Block, callback: Callback, u: Float64Array, out: Float64Array, step: number): void {
    if (this.answers) return out.set(this.answers.shift() as Float64Array);
    if (!this.replies) return callAtOnce(callback, u, out, step);
    const reply = callLater(this.context, block, callback, u, step);
    this.replies.push(reply);
    if (!isPromise(reply)) out.set(reply);
  }
}
