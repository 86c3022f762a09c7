import { fchownSync, statSync } from 'node:fs';

/** What root writes with sudo must stay readable for an agent that runs as another user. */
export function giveToOwnerOf(directory: string, handle: number): void {
  const { uid, gid } = statSync(directory);
  if (process.getuid?.() === 0 && uid !== 0) fchownSync(handle, uid, gid);
}
