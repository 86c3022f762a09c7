import { readFileSync, writeFileSync } from 'node:fs';
import { SystemError, tolerating } from './system-error.js';

// Names are paths below /proc/sys/net, since the name of a link may hold a dot.

/** Undefined if this kernel, or this link, has no such setting. */
export function readSysctl(name: string): string | undefined {
  return tolerating(['ENOENT'], () =>
    access(name, `read net/${name}`, (path) => readFileSync(path, 'utf8').trim()),
  );
}

export function writeSysctl(name: string, value: string | number): void {
  access(name, `set net/${name} to ${value}`, (path) =>
    writeFileSync(path, String(value), { flag: 'r+' }),
  );
}

function access<T>(name: string, action: string, use: (path: string) => T): T {
  try {
    return use(`/proc/sys/net/${name}`);
  } catch (thrown) {
    const { errno } = thrown as NodeJS.ErrnoException;
    throw errno === undefined ? thrown : new SystemError(action, -errno);
  }
}
