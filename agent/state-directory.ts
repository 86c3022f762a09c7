import { mkdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, join } from 'node:path';

export const STATE_DIRECTORY_HELP =
  'where users, keys and data are kept (default: ~/.local/state/yangway; for root, /var/lib/yangway)';

export function defaultStateDirectory(): string {
  if (process.getuid?.() === 0) return '/var/lib/yangway';
  // The XDG specification has a relative path ignored.
  const stateHome = process.env.XDG_STATE_HOME ?? '';
  return join(isAbsolute(stateHome) ? stateHome : join(homedir(), '.local', 'state'), 'yangway');
}

export function makeStateDirectory(directory: string): void {
  mkdirSync(directory, { recursive: true, mode: 0o700 });
}
