import { useState } from 'preact/hooks';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import { counted } from '../../../views/format.js';
import { lastPageOf } from '../../replies.js';
import { Draft } from '../data/draft.js';
import { patchRequest, patchText } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { download } from '../transfer/download.js';
import { useAction } from '../use-action.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Dialog } from '../widgets/dialog.js';
import { Diff } from '../widgets/diff.js';
import { Notice } from '../widgets/notice.js';
import { Pager } from '../widgets/pager.js';
import { PathText } from '../widgets/path-text.js';
import { commitConfirmed, refreshStatus } from './confirmed.js';
import { fingerprintOf, previewOf } from './preview.js';
import { faultsIn, validate } from './validation.js';
import { Verdict } from './verdict.js';

const CONFIRM_MINUTES = [1, 2, 5, 10, 30];
/** An import can stage thousands of edits, and the diff of each takes a request. */
const EDITS_PER_PAGE = 200;

export function ReviewPage() {
  const session = useSession();
  const { client, schema, staging, generation } = session;
  const { edits } = useStore(staging.draft);
  const faults = [...useStore(staging.faults).values()];
  const [comment, setComment] = useState('');
  const [minutes, setMinutes] = useState(0);
  const [committed, setCommitted] = useState(0);
  const [isDiscarding, setDiscarding] = useState(false);
  const [isRefused, setRefused] = useState(false);
  const [wanted, setOffset] = useState(0);
  const offset = wanted < edits.length ? wanted : lastPageOf(edits.length, EDITS_PER_PAGE);
  const shown = edits.slice(offset, offset + EDITS_PER_PAGE);
  const request = patchRequest(schema, edits, { comment });
  const key = shown.map(({ path }) => formatApiPath(path)).join(' ');
  const preview = useLoad(key, (signal) => previewOf(client, shown, signal));

  const commit = useAction(async () => {
    setRefused(false);
    if (fingerprintOf(await previewOf(client, shown)) !== fingerprintOf(preview.value ?? [])) {
      generation.value++;
      throw new Error('Someone has just changed the same data. Check the diff, and commit again.');
    }
    try {
      if (minutes > 0) await commitConfirmed(session, edits, { comment, seconds: 60 * minutes });
      else await client.send(request);
    } catch (error) {
      staging.setRefusals(faultsIn(error, schema, edits));
      staging.verdict.value = 'invalid';
      return setRefused(true);
    }
    // Whatever was staged on another page in the meantime stays.
    const done = new Set(edits);
    staging.change([], (draft) => new Draft(draft.edits.filter((edit) => !done.has(edit))));
    session.wasUndone.value = false;
    setCommitted(edits.length);
    generation.value++;
    await refreshStatus(session);
  });

  if (edits.length + faults.length === 0) return <Nothing committed={committed} />;
  const isBlocked = faults.some(({ text }) => text !== undefined) || !!preview.error;
  const undo = (edit: Edit) => staging.change(edit.path, (draft) => draft.undo(edit));
  const discard = () => {
    staging.clear();
    session.wasUndone.value = false;
    setCommitted(0);
    setDiscarding(false);
  };
  return (
    <>
      <div class="bar">
        <h1 class="grow">Changes</h1>
        <CopyCurl request={request} />
        <button onClick={() => download('changes.json', patchText(schema, edits, comment))}>
          Export
        </button>
        <button onClick={() => void validate(session)}>Validate</button>
        <button onClick={() => setDiscarding(true)}>Discard all</button>
      </div>
      {edits.length > 0 && !isBlocked && <Verdict />}
      <Notice tone="bad">
        {isRefused && staging.hasRefusals && 'The agent refused the commit. Nothing has changed.'}
      </Notice>
      <Notice tone="bad">{commit.error ?? preview.error}</Notice>
      {faults.map(({ path, message }) => (
        <Notice key={formatApiPath(path)} tone="bad">
          {path.length > 0 && (
            <a href={dataLink('config', path)}>
              <PathText path={path} />
            </a>
          )}
          <p>{message}</p>
        </Notice>
      ))}
      {preview.value?.map(({ change, edit }, index) => (
        <Diff key={index} change={change}>
          {edit && (
            <button class="quiet" disabled={preview.isLoading} onClick={() => undo(edit)}>
              Undo
            </button>
          )}
        </Diff>
      ))}
      <Pager
        offset={offset}
        count={shown.length}
        of={edits.length}
        size={EDITS_PER_PAGE}
        more={offset + shown.length < edits.length}
        onMove={setOffset}
      />
      <form class="bar wrapping commit" onSubmit={commit.run}>
        <input
          class="grow"
          aria-label="Comment"
          placeholder="Comment for the history"
          maxLength={1024}
          autocomplete="off"
          value={comment}
          onInput={(event) => setComment(event.currentTarget.value)}
        />
        <select
          aria-label="Confirmation"
          value={minutes}
          onInput={(event) => setMinutes(Number(event.currentTarget.value))}
        >
          <option value={0}>Needs no confirmation</option>
          {CONFIRM_MINUTES.map((each) => (
            <option key={each} value={each}>
              Undo unless confirmed in {counted(each, 'minute')}
            </option>
          ))}
        </select>
        <button class="primary" disabled={isBlocked || preview.isLoading || edits.length === 0}>
          {commit.isBusy ? 'Committing…' : `Commit ${counted(edits.length, 'change')}`}
        </button>
      </form>
      {isDiscarding && (
        <Dialog
          title="Discard all staged changes?"
          onClose={() => setDiscarding(false)}
          buttons={
            <button class="danger" onClick={discard}>
              Discard
            </button>
          }
        >
          <p>The agent's configuration stays as it is.</p>
        </Dialog>
      )}
    </>
  );
}

function Nothing({ committed }: { committed: number }) {
  return (
    <>
      <h1>Changes</h1>
      {committed > 0 ? (
        <Notice tone="good">
          Committed {counted(committed, 'change')}. <a href="#/history">See the history</a>
        </Notice>
      ) : (
        <p class="card empty">
          Nothing is staged. What you edit in the <a href="#/config">configuration</a> waits here
          for a commit.
        </p>
      )}
    </>
  );
}
