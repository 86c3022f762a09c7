import type { Log } from '../log.js';

/** Tells of what has already happened, so a listener that throws is only logged. */
export class Listeners<Event> {
  private readonly listeners = new Set<(event: Event) => void>();

  constructor(private readonly log: Log) {}

  /** Returns what removes the listener. */
  add(listener: (event: Event) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  emit(event: Event): void {
    for (const listener of this.listeners) {
      try {
        listener(event);
      } catch (error) {
        this.log.error({ err: error }, 'a listener failed');
      }
    }
  }
}
