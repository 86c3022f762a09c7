import type { State } from '../packet.js';

/** The state that follows, by the local state and then the received one (RFC 5880 6.2, 6.8.6). */
export const NEXT_STATE: Readonly<Record<State, Readonly<Record<State, State>>>> = {
  adminDown: { adminDown: 'adminDown', down: 'adminDown', init: 'adminDown', up: 'adminDown' },
  down: { adminDown: 'down', down: 'init', init: 'up', up: 'down' },
  init: { adminDown: 'down', down: 'init', init: 'up', up: 'up' },
  up: { adminDown: 'down', down: 'down', init: 'up', up: 'up' },
};
