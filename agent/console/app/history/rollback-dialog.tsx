import { Fragment } from 'preact';
import type { Client } from '../restconf/client.js';
import { historyRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Dialog } from '../widgets/dialog.js';
import { Diff } from '../widgets/diff.js';
import { counted } from '../../../views/format.js';
import { Notice } from '../widgets/notice.js';
import { commentOf, type CommitDiff, type CommitList, reversed, shownChange } from './commits.js';

const MOST_COMMITS = 10;
const MOST_CHANGES = 20;

/** Shows what going back to just after commit `id` undoes, and does it. */
export function RollbackDialog({ id, onClose }: { id: string; onClose: () => void }) {
  const { client, schema, generation } = useSession();
  const request = historyRequest('rollback', { id });
  const { value, error, isLoading } = useLoad(id, (signal) => commitsAfter(client, id, signal));

  const rollBack = useAction(async () => {
    if ((await commitsAfter(client, id)).count !== value?.count) {
      generation.value++;
      throw new Error('There has just been another commit. Check the diff, and roll back again.');
    }
    const output = await client.send<{ id?: string }>(request);
    if (!output?.id) throw new Error(`The configuration is already as it was after #${id}.`);
    generation.value++;
    location.assign(`#/history/${output.id}`);
  });

  const buttons = (
    <>
      <CopyCurl request={request} />
      <button class="danger" disabled={isLoading || !value} onClick={rollBack.run}>
        {rollBack.isBusy ? 'Rolling back…' : 'Roll back'}
      </button>
    </>
  );
  return (
    <Dialog title={`Roll back to #${id}?`} onClose={onClose} buttons={buttons}>
      <Notice tone="bad">{rollBack.error ?? error}</Notice>
      {value && (
        <p>
          This undoes {counted(value.count, 'commit')}, as a new commit.
          {value.count > MOST_COMMITS && ` The newest ${MOST_COMMITS} are shown.`}
        </p>
      )}
      {value?.diffs.map((diff) => (
        <Fragment key={diff.id}>
          <h3>
            Undo #{diff.id} <span class="muted">{commentOf(diff)}</span>
          </h3>
          {diff.change?.map((change, index) => (
            <Diff key={index} change={reversed(shownChange(schema, change))} />
          ))}
          {diff.more && <p class="muted">… and more changes.</p>}
        </Fragment>
      ))}
    </Dialog>
  );
}

async function commitsAfter(client: Client, id: string, signal?: AbortSignal) {
  const call = async <T,>(rpc: string, input: object) =>
    (await client.send<T>(historyRequest(rpc, input), signal)) as T;
  const { commit = [] } = await call<CommitList>('list-commits', { limit: MOST_COMMITS });
  const later = commit.filter((each) => BigInt(each.id) > BigInt(id));
  const diffs = await Promise.all(
    later.map((each) => call<CommitDiff>('show-commit', { id: each.id, limit: MOST_CHANGES })),
  );
  return { count: Number(BigInt(later[0]?.id ?? id) - BigInt(id)), diffs };
}
