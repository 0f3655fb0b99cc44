/** Bùi and Combettes's saddle splitting (assembly/methods/saddle/). It alone can activate blocks apart. */
import { SaddleLayout } from '../../build/bindings.js';
import type { Method } from '../engine/method.js';

export const saddle: Method = {
  name: 'saddle',
  kernel: 'saddleMethod',
  deferred: false,
  factorised: false,
  stateSize: ({ n, m }) => [n + m, n + m],
  allocate(arena, { n, m, interaction }, { anchored }) {
    const vector = (needed = true): number => (needed ? arena.doubles(n + m) : 0);
    return {
      at: arena.record(SaddleLayout, {
        point: vector(),
        partner: vector(),
        origin: vector(),
        used: vector(),
        arrival: vector(),
        interactionBefore: vector(!!interaction),
        interactionAfter: vector(!!interaction),
        start: vector(!!anchored),
      }),
    };
  },
};
