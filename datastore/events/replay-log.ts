export interface ReplayBounds {
  readonly events: number;
  readonly bytes: number;
}

/** The latest events, as many as both bounds allow. */
export class ReplayLog<Event extends { readonly time: number }> {
  /** The time of the last event that had to go. */
  agedAt: number | undefined;
  /** By a serial number, so that the oldest goes without moving the others. */
  private readonly kept = new Map<number, { event: Event; bytes: number }>();
  private first = 0;
  private bytes = 0;

  constructor(private readonly most: ReplayBounds) {}

  /** The serial number of the oldest event. */
  get start(): number {
    return this.first;
  }

  /** The serial number that the next event gets. */
  get end(): number {
    return this.first + this.kept.size;
  }

  at(serial: number): Event | undefined {
    return this.kept.get(serial)?.event;
  }

  /** Oldest first. */
  get events(): Event[] {
    return Array.from(this.kept.values(), ({ event }) => event);
  }

  add(event: Event, bytes: number): void {
    const { kept, most } = this;
    kept.set(this.end, { event, bytes });
    this.bytes += bytes;
    while (kept.size > most.events || this.bytes > most.bytes) {
      const aged = kept.get(this.first) as { event: Event; bytes: number };
      kept.delete(this.first++);
      this.bytes -= aged.bytes;
      this.agedAt = aged.event.time;
    }
  }
}
