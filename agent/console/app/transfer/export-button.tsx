import { useState } from 'preact/hooks';
import type { Encoding } from '../../../../yang/codec/decoding.js';
import { joinPieces } from '../../../../yang/codec/print.js';
import { encodeResource } from '../../../../yang/document/resource.js';
import type { Place } from '../data/use-draft.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { Dialog } from '../widgets/dialog.js';
import { Notice } from '../widgets/notice.js';
import { PathText } from '../widgets/path-text.js';
import { download } from './download.js';
import { readTree } from './read-tree.js';

/** The file starts at the root, so that it can be imported anywhere. */
export function ExportButton({ view, path }: Place) {
  const session = useSession();
  const [isOpen, setOpen] = useState(false);
  const [encoding, setEncoding] = useState<Encoding>('json');
  const save = useAction(async () => {
    const root = await readTree(session, view, path);
    const pieces = encodeResource(session.schema, [], root, { encoding, pretty: true });
    const name = [location.hostname, path.at(-1)?.node.name, view].filter(Boolean).join('-');
    download(`${name}.${encoding}`, joinPieces(pieces));
    setOpen(false);
  });
  const button = (
    <button class="primary" onClick={save.run}>
      {save.isBusy ? 'Reading…' : 'Download'}
    </button>
  );
  return (
    <>
      <button onClick={() => setOpen(true)}>Export</button>
      {isOpen && (
        <Dialog title="Export" onClose={() => setOpen(false)} buttons={button}>
          <p>
            All that you may read of {path.length > 0 && <PathText path={path} />}
            {path.length > 0 && ' in '}
            {view === 'config'
              ? 'the running configuration, secrets included, without your staged changes.'
              : 'the operational datastore.'}
          </p>
          <label class="bar">
            Format
            <select
              onInput={({ currentTarget }) => setEncoding(currentTarget.value as Encoding)}
              value={encoding}
            >
              <option value="json">JSON</option>
              <option value="xml">XML</option>
            </select>
          </label>
          <Notice tone="bad">{save.error}</Notice>
        </Dialog>
      )}
    </>
  );
}
