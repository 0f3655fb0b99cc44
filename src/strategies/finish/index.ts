import type { OpenFinish } from '../../solver/finish.js';

export const openFinish: OpenFinish = () => ({
  dueAt: Infinity,
  // eslint-disable-next-line require-yield
  *attempt() {
    return undefined;
  },
  restart() {},
});
