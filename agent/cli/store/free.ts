import { Connection, isForbidden, reasonOf } from '../../../datastore/etcd/connection.js';
import { freeSpace } from '../../../datastore/etcd/free-space.js';
import { etcdSettings, type StoreOptions } from '../../../datastore/etcd/settings.js';
import { mebibytes } from '../../../datastore/etcd/usage.js';
import { YangError } from '../../../yang/error.js';
import { UsageError } from '../exit-status.js';

export async function free(options: StoreOptions): Promise<void> {
  if (options.store === undefined) throw new UsageError('Say with --store where etcd is.');
  const connection = new Connection(etcdSettings(options));
  const { isFreed, usage } = await freeSpace(connection)
    .catch((error: unknown) => {
      const advice = isForbidden(error) ? ' Give a --store-user who has the role "root".' : '';
      throw new UsageError(`etcd at ${options.store} cannot be used: ${reasonOf(error)}.${advice}`);
    })
    .finally(() => connection.close());
  const holds = usage ? ` It holds ${mebibytes(usage.used)} of ${mebibytes(usage.quota)}.` : '';
  if (isFreed) return console.log(`etcd is compacted and defragmented, and takes writes.${holds}`);
  throw new YangError({
    tag: 'resource-denied',
    message:
      `etcd is still full after compaction.${holds} Restart its members with a larger ` +
      "--quota-backend-bytes, or delete other programs' keys, and run this again.",
  });
}
