import { useState } from 'preact/hooks';
import { PAGE_SIZE } from '../../replies.js';
import { historyRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Diff } from '../widgets/diff.js';
import { formatTime } from '../../../views/format.js';
import { Notice } from '../widgets/notice.js';
import { Length, Pager } from '../widgets/pager.js';
import { SearchBox } from '../widgets/search-box.js';
import { commentOf, type CommitDiff, type CommitList, shownChange } from './commits.js';
import { RollbackDialog } from './rollback-dialog.js';

interface Selection {
  readonly search?: string;
  readonly user?: string;
  readonly 'oldest-first'?: boolean;
}

/** `at` names a commit; without it, the first on the page is shown. */
export function HistoryPage({ at }: { at: string }) {
  const { client, user, status } = useSession();
  const [offset, setOffset] = useState(0);
  const [selection, setSelection] = useState<Selection>({});
  const select = (change: Selection) => {
    setSelection((last) => ({ ...last, ...change }));
    setOffset(0);
  };
  const isSelecting = Object.values(selection).some(Boolean);
  // For a user under rules, a count takes the agent back through the whole history.
  const isCounted = isSelecting || !status.value.writable;
  const input = { offset, limit: PAGE_SIZE, selection: isCounted ? selection : undefined };
  const request = historyRequest('list-commits', input);
  const read = (signal: AbortSignal) => client.send<CommitList>(request, signal);
  const { value, error } = useLoad(JSON.stringify(input), read, { poll: true });
  const commits = value?.commit ?? [];
  const total = value?.total ?? (value && !value.more ? offset + commits.length : undefined);
  const toggle = (label: string, isOn: unknown, change: Selection) => (
    <button class="chip idle" aria-pressed={!!isOn} onClick={() => select(change)}>
      {label}
    </button>
  );
  // Another's commit must not take the place of the one that is being looked at.
  const [first, setFirst] = useState<string>();
  if (!first && commits[0]) setFirst(commits[0].id);
  const selected = at.slice(1) || first;
  return (
    <>
      <div class="bar controls">
        <h1>History</h1>
        {total !== undefined && <Length total={total} matches={value?.matches ?? total} />}
        <SearchBox
          label="commits"
          value={selection.search ?? ''}
          onSearch={(search) => select({ search })}
        />
        {toggle('Mine', selection.user, { user: selection.user ? undefined : user })}
        {toggle('Oldest first', selection['oldest-first'], {
          'oldest-first': !selection['oldest-first'],
        })}
        <span class="grow" />
        <CopyCurl request={request} />
      </div>
      <Notice tone="bad">{error}</Notice>
      <div class="split narrow">
        <nav class="card pane" aria-label="Commits">
          <div class="scroll">
            {commits.map((commit) => (
              <a
                key={commit.id}
                class="item"
                href={`#/history/${commit.id}`}
                aria-current={commit.id === selected}
              >
                <span class="bar">
                  <b>#{commit.id}</b>
                  <span class="grow clip">{commentOf(commit)}</span>
                </span>
                <small class="muted">
                  {commit.time
                    ? `${formatTime(commit.time)} · ${commit.user} · ${commit.protocol}`
                    : 'No changes that you may read'}
                </small>
              </a>
            ))}
            {value && commits.length === 0 && <p class="empty">No commits.</p>}
          </div>
          {value && (
            <Pager
              offset={offset}
              count={commits.length}
              of={value.matches}
              more={value.more}
              onMove={setOffset}
            />
          )}
        </nav>
        {selected && (
          <CommitView
            key={selected}
            id={selected}
            isNewest={offset === 0 && !isSelecting && selected === commits[0]?.id}
          />
        )}
      </div>
    </>
  );
}

function CommitView({ id, isNewest }: { id: string; isNewest: boolean }) {
  const { client, schema, status } = useSession();
  const mayWrite = status.value.writable?.length !== 0;
  const [offset, setOffset] = useState(0);
  const [goal, setGoal] = useState<string>();
  const request = historyRequest('show-commit', { id, offset, limit: PAGE_SIZE });
  const { value, error } = useLoad(`${offset}`, (signal) =>
    client.send<CommitDiff>(request, signal),
  );
  const changes = value?.change ?? [];
  return (
    <section class="stack" aria-label={`Commit ${id}`}>
      <Notice tone="bad">{error}</Notice>
      {value && (
        <>
          <div class="bar">
            <h2 class="grow">
              #{id} {commentOf(value)}
            </h2>
            <CopyCurl request={request} />
            {mayWrite && !isNewest && (
              <button onClick={() => setGoal(id)}>Roll back to here</button>
            )}
            {mayWrite && isNewest && id !== '1' && (
              <button onClick={() => setGoal(String(BigInt(id) - 1n))}>
                Roll back this commit
              </button>
            )}
          </div>
          {changes.map((change, index) => (
            <Diff key={index} change={shownChange(schema, change)} />
          ))}
          {changes.length === 0 && <p class="card empty">No changes that you may read.</p>}
          <Pager offset={offset} count={changes.length} more={value.more} onMove={setOffset} />
        </>
      )}
      {goal && <RollbackDialog id={goal} onClose={() => setGoal(undefined)} />}
    </section>
  );
}
