import type { EngineListener } from './attach-engine.js';

export interface Announcements<Event> {
  announce(event: Event): void;
  /** Names the session that an event is about. */
  keyOf(event: Event): unknown;
  /** Whether whoever heard of it takes the session to be running. */
  isAlive(event: Event): boolean;
  /** What follows a session's last event, if the process dies. */
  lost(last: Event): Event;
}

/** A process that dies says nothing, so the end of each of its sessions is announced for it. */
export function announcingLoss<Event>(
  events: Announcements<Event>,
): Required<EngineListener<Event>> {
  const alive = new Map<unknown, Event>();
  function note(event: Event) {
    if (events.isAlive(event)) alive.set(events.keyOf(event), event);
    else alive.delete(events.keyOf(event));
  }
  return {
    onRecap: note,
    onEvent(event) {
      note(event);
      events.announce(event);
    },
    onLost() {
      for (const last of alive.values()) events.announce(events.lost(last));
      alive.clear();
    },
  };
}
