// What `apply`, `set` and `delete` share.
import { connect, type ConnectOptions, type NetconfSession } from '../../../client/index.js';
import { messageOf } from '../../../yang/error.js';
import { saveToStartup } from '../../shell/device/candidate.js';
import { UsageError } from '../exit-status.js';
import { withProgress } from './progress.js';

export interface CommitOptions {
  readonly comment?: string;
  readonly dryRun?: boolean;
  readonly confirmed?: number;
  readonly save?: boolean;
}

interface Committer {
  /** With `seconds` it is a confirmed commit. */
  commit(seconds?: number): Promise<unknown>;
  confirm(): Promise<unknown>;
}

/** With `seconds`, the commit is confirmed only once a new login has worked. */
export async function commitSafely(
  login: ConnectOptions,
  seconds: number | undefined,
  committer: Committer,
): Promise<void> {
  const deadline = performance.now() + (seconds ?? 0) * 1000;
  await withProgress('Committing', committer.commit(seconds));
  if (seconds === undefined) return;
  try {
    // The session that is open may outlive a change that lets nobody in again.
    const timeoutMs = Math.max(Math.round(deadline - performance.now()), 1);
    await (await withProgress('Logging in again', connect({ ...login, timeoutMs }))).close();
  } catch (error) {
    throw new UsageError(
      `The change is not confirmed, so the server undoes it: ${messageOf(error)}`,
    );
  }
  // After the timeout a plain commit would succeed too, with nothing to confirm.
  if (performance.now() > deadline - 500)
    throw new UsageError('The change was not confirmed in time, so the server undoes it.');
  await committer.confirm();
}

export async function saveRunning(session: NetconfSession, { save, dryRun }: CommitOptions) {
  if (save && !dryRun) await withProgress('Saving', saveToStartup(session));
}
