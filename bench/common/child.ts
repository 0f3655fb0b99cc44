/** Runs a suite's measurements in a copy of its own script, which can be killed when a call takes too long. */
import { type ChildProcess, fork } from 'node:child_process';
import { steady, timed, type Timed } from './time.js';

interface Failure {
  readonly failure: string;
}

type Message<Reply> = 'began' | 'returned' | { reply: Reply } | Failure;

/** A reply, or why there is none. */
export type Outcome<Reply> = Reply | Failure;

export const failed = (outcome: object): outcome is Failure => 'failure' in outcome;

const tell = (message: Message<unknown>): unknown => process.send?.(message);

/** Times a call in the child. The parent's cap applies to the first of the repeats. */
export function measureCapped<T>(call: () => T, window?: number): Timed<T> {
  tell('began');
  const { ms, value } = timed(call);
  tell('returned');
  return { ms: steady(call, ms, window), value };
}

/** The process starts with the first request, and again after a failure. */
export class Child<Request, Reply> {
  private process?: ChildProcess;

  ask(request: Request, cap = Infinity): Promise<Outcome<Reply>> {
    const child = (this.process ??= fork(process.argv[1], process.argv.slice(2), {
      env: { ...process.env, BENCH_CHILD: '1' },
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
    }));
    return new Promise((resolve) => {
      let timer: NodeJS.Timeout | undefined;
      const fail = (failure: string): void => {
        clearTimeout(timer);
        this.close();
        resolve({ failure });
      };
      child.removeAllListeners('message').removeAllListeners('exit');
      child.on('exit', (code, signal) => fail(`crashed (${signal ?? code})`));
      child.on('message', (message: Message<Reply>) => {
        if (message === 'began') timer = cap < Infinity ? setTimeout(fail, cap, 'capped') : undefined;
        else if (message === 'returned') clearTimeout(timer);
        else if ('reply' in message) resolve(message.reply);
        else fail(message.failure);
      });
      child.send({ request });
    });
  }

  close(): void {
    this.process?.removeAllListeners().kill('SIGKILL');
    this.process = undefined;
  }
}

/** In the suite's own process, returns a maker of children. In a child, answers requests and never returns. */
export async function isolate<Request, Reply>(
  answer: (request: Request) => Reply | Promise<Reply>,
): Promise<() => Child<Request, Reply>> {
  if (!process.env.BENCH_CHILD) return () => new Child();
  process.on('disconnect', () => process.exit());
  process.on('message', async ({ request }: { request: Request }) => {
    try {
      tell({ reply: await answer(request) });
    } catch (error) {
      tell({ failure: `threw ${String(error).replace(/[|\s]+/g, ' ')}` });
    }
  });
  return new Promise(() => {});
}
