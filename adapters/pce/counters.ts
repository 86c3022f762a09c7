import { MESSAGE } from './packet/codes.js';

const MESSAGE_NAMES = new Map<number, string>(
  Object.entries(MESSAGE).map(([name, type]) => [type, name]),
);

/** They last as long as the worker. */
export class Counters {
  computations = 0;
  readonly messages = { sent: new Map<string, number>(), received: new Map<string, number>() };

  countMessage(direction: 'sent' | 'received', type: number): void {
    const [counts, name] = [this.messages[direction], MESSAGE_NAMES.get(type) ?? 'unknown'];
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
}
