import type { Settings, UnknownUser } from './model.js';

const MOST_HELD = 100_000;

/** Decides which sightings of unknown users become notifications. Times are in milliseconds. */
export class TriggerLimiter {
  /** When each was last reported, oldest first. */
  readonly #reported = new Map<string, number>();
  readonly #windows = new Map<string, { start: number; count: number }>();

  admits(sighting: UnknownUser, settings: Settings, now: number): boolean {
    for (const [id, time] of this.#reported) {
      if (now - time < settings['trigger-hold-time'] * 1000) break;
      this.#reported.delete(id);
    }
    const id = `${sighting.interface} ${sighting['mac-address']} ${sighting.trigger}`;
    if (this.#reported.has(id)) return false;

    let window = this.#windows.get(sighting.interface);
    if (!window || now - window.start >= 1000) window = { start: now, count: 0 };
    this.#windows.set(sighting.interface, window);
    if (window.count >= settings['trigger-rate']) return false;
    window.count++;
    // Under a flood of made-up addresses, a repeated report is better than a table without bounds.
    if (this.#reported.size >= MOST_HELD) this.#reported.clear();
    this.#reported.set(id, now);
    return true;
  }
}
