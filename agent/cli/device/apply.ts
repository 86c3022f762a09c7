import { connect, type ConnectOptions, type NetconfSession } from '../../../client/index.js';
import { joinPieces } from '../../../yang/codec/print.js';
import { writeChanges } from '../../../yang/document/write-changes.js';
import { writeEditConfig } from '../../../yang/document/write-edit-config.js';
import { messageOf } from '../../../yang/error.js';
import { readDataFile } from '../data-file.js';
import { UsageError } from '../exit-status.js';
import { print, safeLines } from '../output.js';
import { DeviceModules, type ModuleOptions } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { type Plan, planChanges } from './plan-changes.js';
import { withProgress } from './progress.js';

export interface ApplyOptions extends LoginOptions, ModuleOptions {
  readonly replace?: boolean;
  readonly dryRun?: boolean;
  readonly confirmed?: number;
  readonly save?: boolean;
}

type Target = 'running' | 'candidate';

export async function apply(name: string, options: ApplyOptions): Promise<void> {
  const file = await readDataFile(name);
  await withSession(options, async (session, login) => {
    const target = session.supports(':candidate') ? 'candidate' : 'running';
    if (options.confirmed && !session.supports(':confirmed-commit')) {
      throw new UsageError('The server has no confirmed commits: leave out --confirmed.');
    }
    // The diff must still hold when it is applied, and nobody's uncommitted work may go in with it.
    // The locks end with the session, which also discards the candidate (RFC 6241 8.3.5.2).
    if (!options.dryRun)
      for (const each of new Set<Target>(['running', target])) await session.lock(each);

    const plan = await planChanges(
      session,
      new DeviceModules(session, options),
      file,
      !!options.replace,
    );
    await print(safeLines(writeChanges(plan.schema, plan.changes, 'text')));
    const count = `${plan.changes.length} change${plan.changes.length === 1 ? '' : 's'}`;
    if (plan.changes.length === 0) {
      console.error('No changes.');
    } else if (options.dryRun) {
      const isTested = await test(session, plan, target);
      console.error(
        `${count}, not applied. The server ${isTested ? 'found no fault' : 'cannot test an edit'}.`,
      );
    } else {
      await withProgress(`Sending ${count}`, session.rpc(editConfig(session, plan, target)));
      if (target === 'candidate') await commit(session, login, options.confirmed);
      console.error(`Applied ${count}.`);
    }
    if (options.save && !options.dryRun && session.supports(':startup')) {
      const copy =
        '<copy-config><target><startup/></target><source><running/></source></copy-config>';
      await withProgress('Saving', session.rpc(copy));
    }
  });
}

function editConfig(
  session: NetconfSession,
  { schema, changes }: Plan,
  target: Target,
  testOption = '',
) {
  const rollsBack = session.supports(':rollback-on-error');
  const errorOption = rollsBack ? '<error-option>rollback-on-error</error-option>' : '';
  const config = joinPieces(writeEditConfig(schema, changes));
  return `<edit-config><target><${target}/></target>${testOption}${errorOption}${config}</edit-config>`;
}

/** False if the server cannot. Running is preferred, since the diff is against it. */
async function test(session: NetconfSession, plan: Plan, target: Target): Promise<boolean> {
  if (!session.supports(':validate:1.1')) return false;
  const tested = session.supports(':writable-running') ? 'running' : target;
  await withProgress(
    'Testing',
    session.rpc(editConfig(session, plan, tested, '<test-option>test-only</test-option>')),
  );
  return true;
}

async function commit(session: NetconfSession, login: ConnectOptions, confirmTimeout?: number) {
  const deadline = performance.now() + (confirmTimeout ?? 0) * 1000;
  await withProgress('Committing', session.commit({ confirmTimeout }));
  if (confirmTimeout === undefined) return;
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
  await session.commit();
}
