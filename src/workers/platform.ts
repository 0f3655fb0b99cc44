/** Node's worker threads and Web Workers behind one interface. Both start from a string, so bundlers need no set-up. */
import { SOURCE } from '../../build/worker.js';
import type { Message, Reply } from './protocol.js';

export interface Thread {
  post(message: Message): void;
  /** Whether the thread keeps the process alive. */
  hold(held: boolean): void;
  terminate(): unknown;
}

export interface Platform {
  readonly cores: number;
  start(receive: (reply: Reply) => void, crash: (cause: Error) => void): Thread;
}

/** The name is not spelt out, so that bundlers for the browser do not go looking for it. */
const builtin = (name: string): Promise<unknown> =>
  import(/* @vite-ignore */ /* webpackIgnore: true */ ['node', name].join(':'));

async function node(): Promise<Platform> {
  const { Worker } = (await builtin('worker_threads')) as typeof import('node:worker_threads');
  const os = (await builtin('os')) as typeof import('node:os');
  const source = `${SOURCE}
    import('node:worker_threads').then(({ parentPort }) => parentPort.on('message', worker.listen(parentPort)));`;
  return {
    cores: os.availableParallelism(),
    start(receive, crash) {
      const worker = new Worker(source, { eval: true });
      worker.on('message', receive).on('error', crash);
      worker.on('exit', (code) => crash(new Error(`its worker exited with code ${code}`)));
      return {
        post: (message) => worker.postMessage(message),
        hold: (held) => (held ? worker.ref() : worker.unref()),
        terminate: () => worker.terminate(),
      };
    },
  };
}

function web(): Platform {
  // A worker that closes itself raises no event, so `close` is replaced by one that reports an error.
  const source = `${SOURCE}{
    const take = worker.listen(self);
    onmessage = (event) => take(event.data);
    close = () => reportError(new Error('it closed itself'));
  }`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  return {
    cores: navigator.hardwareConcurrency,
    start(receive, crash) {
      const worker = new Worker(url);
      worker.onmessage = ({ data }: MessageEvent<Reply>) => receive(data);
      worker.onerror = (event) => {
        event.preventDefault();
        crash(
          new Error(
            `its worker failed: ${event.message ?? 'the page may need worker-src blob: in its Content-Security-Policy'}`,
          ),
        );
      };
      return {
        post: (message) => worker.postMessage(message),
        hold: () => undefined,
        terminate: () => worker.terminate(),
      };
    },
  };
}

/** Cached for all pools, since the runtime never changes and each detection on the web allocates a blob URL. */
let found: Promise<Platform | undefined> | undefined;

async function detect(): Promise<Platform | undefined> {
  if (globalThis.process?.versions?.node) return node().catch(() => undefined);
  return typeof Worker === 'function' ? web() : undefined;
}

/** Undefined where the runtime has no workers. */
export function platform(): Promise<Platform | undefined> {
  return (found ??= detect());
}

export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer === 'function' && globalThis.crossOriginIsolated !== false;
}
