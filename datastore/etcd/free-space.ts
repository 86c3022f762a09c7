import { Connection, reasonOf } from './connection.js';
import { found, get, holds, isAbsent, Layout, numberIn, remove } from './layout.js';
import { readUsage, type Usage } from './usage.js';

const MAINTENANCE_MS = 300_000;
/** Above this share of the quota, the alarm would be back at once. */
const STILL_FULL = 0.95;

export async function revisionOf(connection: Connection): Promise<string> {
  const { format } = new Layout(connection.settings.prefix);
  return (await connection.txn({ success: [get(format)] })).header.revision;
}

/** Discards etcd's revisions before this one, by default before the newest. */
export async function compact(connection: Connection, before?: string): Promise<void> {
  const revision = before ?? (await revisionOf(connection));
  const request = { revision, physical: before === undefined };
  await connection
    .call((client, options) => client.kv.compact(request, options), MAINTENANCE_MS)
    .catch((error: unknown) => {
      if (!reasonOf(error).includes('has been compacted')) throw error;
    });
}

/** The log that is kept for readers that are behind, and what a leader that has gone left unfinished. */
export async function discardLeftovers(connection: Connection): Promise<void> {
  const layout = new Layout(connection.settings.prefix);
  const pairs = found(await connection.txn({ success: [get(layout.base), get(layout.head)] }));
  const [base, head] = [numberIn(pairs[0]), numberIn(pairs[1])];
  const old = remove(layout.range('log', 0, base));
  await connection.txn({
    compare: [isAbsent(layout.leader), holds(layout.base, base), holds(layout.head, head)],
    success: [
      old,
      remove(layout.range('log', head + 1)),
      remove(layout.range('snapshot', base + 1)),
    ],
    failure: [old],
  });
}

export async function spaceAlarms(connection: Connection) {
  const { alarms } = await connection.callAny((client, options) =>
    client.maintenance.alarm({ action: 'Get' }, options),
  );
  return alarms.filter(({ alarm }) => String(alarm) === 'Nospace');
}

/**
 * etcd's own way out of its NOSPACE alarm: compact, defragment each member, disarm. It removes no
 * data, and leaves the alarm on if the keys alone fill the quota.
 */
export async function freeSpace(
  connection: Connection,
): Promise<{ isFreed: boolean; usage?: Usage }> {
  // This also finds a member that answers.
  const alarms = await spaceAlarms(connection);
  await discardLeftovers(connection);
  await compact(connection);
  for (const member of connection.settings.members) {
    const one = new Connection({ ...connection.settings, members: [member] });
    await one
      .call((client, options) => client.maintenance.defragment(options), MAINTENANCE_MS)
      .catch((error: unknown) => {
        // One that is down must not keep the others from taking writes.
        if (!reasonOf(error).includes('No connection established')) throw error;
      })
      .finally(() => one.close());
  }
  const usage = await readUsage(connection);
  if (usage && usage.file > usage.quota * STILL_FULL) return { isFreed: false, usage };
  for (const { memberID, alarm } of alarms) {
    await connection.call((client, options) =>
      client.maintenance.alarm({ action: 'Deactivate', memberID, alarm }, options),
    );
  }
  return { isFreed: true, usage };
}
