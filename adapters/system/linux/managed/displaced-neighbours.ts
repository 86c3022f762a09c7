import type { Memo } from '../../../runtime/contract/adapter.js';
import {
  findNeighbour,
  listNeighbours,
  type Neighbour,
  type NeighbourKey,
  setNeighbour,
} from '../rtnetlink/neighbours.js';
import { isAgents, rtnetlink } from '../rtnetlink/rtnetlink.js';
import { tolerating } from '../system-error.js';
import { occupantsOf } from '../undo/inventory.js';
import { neighbours, neighbourSlot } from '../undo/kinds/neighbours.js';
import { Originals } from './originals.js';

/** Beyond this many, one dump costs less than asking for each. */
export const MOST_LOOKUPS = 1000;

export const isSetByOthers = (found?: Neighbour): found is Neighbour =>
  (found?.state === 'permanent' || found?.state === 'noarp' || found?.isKept === true) &&
  !isAgents(found.mark);

/** Others' neighbours whose places an adapter's own have taken. */
export class DisplacedNeighbours {
  readonly #originals: Originals;

  constructor(memo: Memo) {
    this.#originals = new Originals(memo, 'neighbours');
  }

  /** Call it before setting these. */
  note(keys: readonly NeighbourKey[]): void {
    const found = keys.length > MOST_LOOKUPS ? listNeighbours() : keys.map(findNeighbour);
    const theirs = new Set(found.filter(isSetByOthers).map(neighbourSlot));
    if (theirs.size === 0) return;
    const occupants = occupantsOf('neighbours', [], theirs);
    for (const key of keys) {
      const [entry] = occupants.get(neighbourSlot(key)) ?? [];
      if (entry) this.#originals.remember(key.link, key.ip, entry.message.toString('base64'));
    }
    this.#originals.save();
  }

  /** Call it after removing these. */
  giveBack(keys: readonly NeighbourKey[]): void {
    for (const { link, ip } of keys) {
      const original = this.#originals.of(link).get(ip);
      if (original === undefined) continue;
      tolerating(['ENODEV', 'EINVAL', 'ENOBUFS'], () => {
        // An older memo has only the link-layer address.
        if (original.includes(':')) {
          rtnetlink().execute(setNeighbour({ link, ip, mac: original, state: 'permanent' }));
        } else neighbours.put(Buffer.from(original, 'base64'), { age: 0, position: 'instead' });
      });
      this.#originals.forget(link, ip);
    }
    this.#originals.save();
  }
}
