// An agent on etcd does not own its state directory as one on LMDB does, but it serves the users and
// keys in it. So it holds a lock that only a restore asks to have alone.
import { closeSync, constants, openSync } from 'node:fs';
import { join } from 'node:path';
import { SetupError } from '../../datastore/setup-error.js';
import { giveToOwnerOf } from '../../datastore/store/give-to-owner.js';
import { lockExclusively, lockShared } from '../../datastore/store/libc.js';

const { O_CREAT, O_NOFOLLOW, O_NONBLOCK, O_RDONLY } = constants;

/** Returns what releases it. */
export function lockAgainst(rival: 'restore' | 'agent', stateDir: string): () => void {
  let handle: number;
  try {
    const flags = O_RDONLY | O_CREAT | O_NOFOLLOW | O_NONBLOCK;
    handle = openSync(join(stateDir, 'member.lock'), flags, 0o600);
    giveToOwnerOf(stateDir, handle);
  } catch {
    // A full disk must not stop a start.
    return () => undefined;
  }
  if (rival === 'restore' ? lockShared(handle) : lockExclusively(handle)) {
    return () => closeSync(handle);
  }
  closeSync(handle);
  throw new SetupError(
    rival === 'restore'
      ? `A restore into ${stateDir} is under way. Start the agent when it has finished.`
      : `Another yangway is using ${stateDir}: stop it, or choose another --state-dir.`,
  );
}
