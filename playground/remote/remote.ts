/** The page's side: it sends orders, hands on updates, and shows whether its panel is busy or has failed. */
import { find } from '../page/dom.js';
import type { Order, Reply } from './protocol.js';

export class Remote<Data, Settings, Update> {
  private latest = 0;
  /** Updates for earlier orders concern other data. Later ones are worth showing even when superseded. */
  private firstOfData = 0;
  private failure?: string;

  constructor(
    private readonly worker: Worker,
    private readonly panel: HTMLElement,
    show: (update: Update) => void,
  ) {
    worker.onmessage = ({ data: reply }: MessageEvent<Reply<Update>>) => {
      if ('update' in reply) {
        if (reply.id >= this.firstOfData) show(reply.update);
      } else if (reply.id === this.latest) this.settle(reply.error);
    };
    worker.onerror = ({ message }) => {
      this.failure = `The solver's worker failed: ${message ?? 'it could not be loaded'}. Reload the page.`;
      this.settle(this.failure);
    };
  }

  /** Supersedes the order under way. The first must bring data. */
  run(settings: Settings, data?: Data): void {
    if (this.failure) return;
    const order: Order<Data, Settings> = { id: ++this.latest, settings, data };
    if (data !== undefined) this.firstOfData = order.id;
    this.panel.dataset.state = 'busy';
    find(this.panel, '.error').textContent = '';
    this.worker.postMessage(order);
  }

  /** Shows a fault in the panel's input, which the end of an earlier order must not clear. */
  refuse(message: string): void {
    this.firstOfData = ++this.latest;
    this.settle(message);
  }

  settle(error?: string): void {
    this.panel.dataset.state = error ? 'failed' : 'done';
    find(this.panel, '.error').textContent = error ?? '';
  }
}
