import { useState } from 'preact/hooks';
import type { DataPath } from '../../../../yang/data/path.js';
import { formatApiPath } from '../../../../yang/document/api-path.js';
import type { Edit } from '../../../../yang/edit/edit.js';
import type { Schema } from '../../../../yang/schema/schema.js';
import { moduleNameContext } from '../../../../yang/types/context.js';
import { parsePathPattern } from '../../../../yang/types/instance-identifier.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import { Refusal, type ReportedError, sentenceOf } from '../restconf/refusal.js';
import { patchRequest } from '../restconf/requests.js';
import { dataLink } from '../route.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { useAction } from '../use-action.js';
import { useLoad } from '../use-load.js';
import { CopyCurl } from '../widgets/copy-curl.js';
import { Dialog } from '../widgets/dialog.js';
import { Diff } from '../widgets/diff.js';
import { counted } from '../../../views/format.js';
import { Notice } from '../widgets/notice.js';
import { PathText } from '../widgets/path-text.js';
import { Draft } from './draft.js';
import { fingerprintOf, previewOf } from './preview.js';
import type { Fault } from './staging.js';

export function ReviewPage() {
  const { client, schema, staging, generation } = useSession();
  const { edits } = useStore(staging.draft);
  const faults = [...useStore(staging.faults).values()];
  const [comment, setComment] = useState('');
  const [committed, setCommitted] = useState(0);
  const [isDiscarding, setDiscarding] = useState(false);
  const request = patchRequest(schema, edits, comment);
  const key = edits.map(({ path }) => formatApiPath(path)).join(' ');
  const preview = useLoad(key, (signal) => previewOf(client, edits, signal));

  const commit = useAction(async () => {
    staging.setRefusals([]);
    if (fingerprintOf(await previewOf(client, edits)) !== fingerprintOf(preview.value ?? [])) {
      generation.value++;
      throw new Error('Someone has just changed the same data. Check the diff, and commit again.');
    }
    try {
      await client.send(request);
    } catch (error) {
      if (!(error instanceof Refusal) || error.errors.length === 0) throw error;
      staging.setRefusals(error.errors.map((each) => faultOf(schema, edits, each)));
      throw new Error('The agent refused the commit. Nothing has changed.', { cause: error });
    }
    // Whatever was staged on another page in the meantime stays.
    staging.change([], (draft) => new Draft(draft.edits.filter((edit) => !edits.includes(edit))));
    setCommitted(edits.length);
    generation.value++;
  });

  if (edits.length + faults.length === 0) return <Nothing committed={committed} />;
  const isBlocked = faults.some(({ text }) => text !== undefined) || !!preview.error;
  const undo = (edit: Edit) => {
    staging.change(edit.path, (draft) => draft.undo(edit));
    staging.setRefusals([]);
  };
  return (
    <>
      <div class="bar">
        <h1 class="grow">Changes</h1>
        <CopyCurl request={request} />
        <button onClick={() => setDiscarding(true)}>Discard all</button>
      </div>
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
      <form class="bar" onSubmit={commit.run}>
        <input
          class="grow"
          aria-label="Comment"
          placeholder="Comment for the history"
          maxLength={1024}
          autocomplete="off"
          onInput={(event) => setComment(event.currentTarget.value)}
        />
        <button class="primary" disabled={isBlocked || preview.isLoading || edits.length === 0}>
          {commit.isBusy ? 'Committing…' : `Commit ${counted(edits.length, 'change')}`}
        </button>
      </form>
      {isDiscarding && (
        <Dialog
          title="Discard all staged changes?"
          onClose={() => setDiscarding(false)}
          buttons={
            <button class="danger" onClick={() => staging.clear()}>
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

/** An error without a path is laid at the edit that it is about, or else at the root. */
function faultOf(schema: Schema, edits: readonly Edit[], error: ReportedError): Fault {
  const text = error['error-path'];
  const named = text && parsePathPattern(text, moduleNameContext('json', schema));
  const path = named && !(named instanceof Rejection) ? (named as DataPath) : undefined;
  return { path: path ?? edits[Number(error.editId)]?.path ?? [], message: sentenceOf(error) };
}
