import { existsSync, statSync } from 'node:fs';
import { hostname, userInfo } from 'node:os';
import { join } from 'node:path';
import type { ConnectOptions } from '../../../client/index.js';
import { readIfPresent } from '../../../datastore/store/secret-file.js';
import { parseHostKey, publicLineOf } from '../../netconf/transport/host-key.js';
import { LOCAL_SOCKET, localSocketIn } from '../../netconf/transport/local-socket.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { UserFile } from '../../users/user-file.js';
import { UsageError } from '../exit-status.js';

export interface LocalOptions {
  readonly stateDir?: string;
  /** The user has named no server, and the default stands in. */
  readonly isDeviceDefault?: boolean;
}

/** Undefined if the login is to go over the network. Whoever gives a credential means that way. */
export function localDirectoryFor(
  options: LocalOptions,
  hasCredentials: boolean,
  usual = defaultStateDirectory(),
): string | undefined {
  if (options.stateDir !== undefined) return options.stateDir;
  return options.isDeviceDefault && !hasCredentials && existsSync(join(usual, LOCAL_SOCKET))
    ? usual
    : undefined;
}

/** Of the agent that runs on the default directory, for whoever may read that. */
export function localHostKeys(usual = defaultStateDirectory()): string[] {
  if (!existsSync(join(usual, LOCAL_SOCKET))) return [];
  const key = parseHostKey(readIfPresent(join(usual, 'ssh-host-key')) ?? '');
  return key ? [publicLineOf(key)] : [];
}

/** As the admin who has the caller's name, or else as `admin`, or else as any admin. */
export function localLogin(stateDir: string): ConnectOptions {
  if (!statSync(join(stateDir, LOCAL_SOCKET), { throwIfNoEntry: false })) {
    throw new UsageError(`No agent runs on ${stateDir}.`);
  }
  const admins = [...new UserFile(stateDir).read().values()]
    .filter(({ admin }) => admin)
    .map(({ name }) => name);
  const username = [userInfo().username, 'admin', ...admins].find((name) => admins.includes(name));
  if (username === undefined)
    throw new UsageError(
      `The agent on ${stateDir} has no admin. Make one with "yangway user add --admin".`,
    );
  return {
    host: hostname(),
    socketPath: localSocketIn(stateDir).path,
    username,
    hostKey: () => true,
  };
}
