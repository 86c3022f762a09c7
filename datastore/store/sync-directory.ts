import { closeSync, fsyncSync, openSync } from 'node:fs';

/** A rename survives a crash only once its directory is synced. Windows has no call for that. */
export function syncDirectory(directory: string): void {
  if (process.platform === 'win32') return;
  const handle = openSync(directory, 'r');
  try {
    fsyncSync(handle);
  } finally {
    closeSync(handle);
  }
}
