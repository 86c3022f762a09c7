import type { ConnectOptions, NetconfSession } from '../../../client/index.js';
import { joinPieces } from '../../../yang/codec/print.js';
import type { SourceFile } from '../../../yang/document/source-file.js';
import { writeEditConfig } from '../../../yang/document/write-edit-config.js';
import { escapeText, formatDeclaration } from '../../../yang/xml/escape.js';
import { readDataFile } from '../data-file.js';
import { EXIT, UsageError } from '../exit-status.js';
import { type ApplyReport, DocumentReport, textReport } from './apply-report.js';
import { type CommitOptions, commitSafely, saveRunning } from './committing.js';
import { DeviceModules, type ModuleOptions } from './device-modules.js';
import { type LoginOptions, withSession } from './login.js';
import { type Plan, planChanges } from './plan-changes.js';
import { withProgress } from './progress.js';

export interface ApplyOptions extends LoginOptions, ModuleOptions, CommitOptions {
  readonly replace?: boolean;
  readonly check?: boolean;
  readonly format: 'text' | 'json' | 'yaml';
}

type Target = 'running' | 'candidate';

export async function apply(name: string, given: ApplyOptions): Promise<void> {
  const options = { ...given, dryRun: given.dryRun ?? given.check };
  const report: ApplyReport =
    options.format === 'text' ? textReport : new DocumentReport(options.format);
  try {
    const file = await readDataFile(name);
    await withSession(
      options,
      (session, login) => applyFile(session, login, file, options, report),
      (errors) => report.refused?.(errors),
    );
  } catch (error) {
    report.failed?.(error);
    throw error;
  } finally {
    await report.end?.();
  }
}

async function applyFile(
  session: NetconfSession,
  login: ConnectOptions,
  file: SourceFile,
  options: ApplyOptions,
  report: ApplyReport,
): Promise<void> {
  const target = session.supports(':candidate') ? 'candidate' : 'running';
  if (options.confirmed && !session.supports(':confirmed-commit')) {
    throw new UsageError('The server has no confirmed commits: leave out --confirmed.');
  }
  const modules = new DeviceModules(session, options);
  const comment = await commentElement(session, options.comment);
  // The diff must still hold when it is applied, and nobody's uncommitted work may go in with it.
  // The locks end with the session, which also discards the candidate (RFC 6241 8.3.5.2).
  if (!options.dryRun)
    for (const each of new Set<Target>(['running', target])) await session.lock(each);

  const plan = await planChanges(session, modules, file, !!options.replace);
  await report.planned(plan);
  const count = `${plan.changes.length} change${plan.changes.length === 1 ? '' : 's'}`;
  if (plan.changes.length === 0) {
    console.error('No changes.');
  } else if (options.dryRun) {
    const isTested = await test(session, plan, target);
    console.error(
      `${count}, not applied. The server ${isTested ? 'found no fault' : 'cannot test an edit'}.`,
    );
    if (options.check) process.exitCode = EXIT.wouldChange;
  } else {
    await withProgress(`Sending ${count}`, session.rpc(editConfig(session, plan, target)));
    if (target === 'candidate') {
      await commitSafely(login, options.confirmed, {
        commit: (seconds) =>
          session.rpc(
            `<commit>${seconds ? `<confirmed/><confirm-timeout>${seconds}</confirm-timeout>` : ''}${comment}</commit>`,
          ),
        confirm: () => session.commit(),
      });
    }
    report.applied?.();
    console.error(`Applied ${count}.`);
  }
  await saveRunning(session, options);
}

/** NETCONF has no comments: a module of the server must add the leaf to `commit`. */
async function commentElement(session: NetconfSession, comment?: string): Promise<string> {
  if (comment === undefined) return '';
  const schema = await new DeviceModules(session).schemaFor('ietf-netconf: yangway-history:');
  const leaf = schema.root.operations
    .find(({ name }) => name === 'commit')
    ?.input.dataChildren.find(({ name }) => name === 'comment');
  if (!leaf)
    throw new UsageError('The server takes no comment with a commit: leave out --comment.');
  return `<comment${formatDeclaration('', leaf.module.namespace)}>${escapeText(comment)}</comment>`;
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
