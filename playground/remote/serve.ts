/** The worker's side: it works on the latest order only, and looks for a newer one after each update. */
import type { Order, Reply } from './protocol.js';

/** What a worker keeps for one set of data, so that a change of settings starts warm. */
export interface Workbench<Settings, Update> {
  run(settings: Settings): Iterable<Update>;
  dispose?(): void;
}

/** `pause` is the time between updates, in milliseconds. */
export function serve<Data, Settings, Update>(open: (data: Data) => Workbench<Settings, Update>, pause = 0): void {
  const reply = (message: Reply<Update>): void => postMessage(message);
  const rest = (time: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, time));
  let bench: Workbench<Settings, Update> | undefined;
  let current: Data;
  let latest = 0;

  onmessage = async ({ data: { id, data, settings } }: MessageEvent<Order<Data, Settings>>) => {
    latest = id;
    if (data !== undefined) {
      bench?.dispose?.();
      [bench, current] = [undefined, data];
    }
    await rest(0);
    if (id !== latest) return;
    try {
      for (const update of (bench ??= open(current)).run(settings)) {
        reply({ id, update });
        await rest(pause);
        if (id !== latest) return;
      }
      reply({ id });
    } catch (error) {
      reply({ id, error: error instanceof Error ? error.message : String(error) });
    }
  };
}
