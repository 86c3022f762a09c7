import { useState } from 'preact/hooks';
import { sourceFileOf } from '../../../../yang/document/source-file.js';
import { YangError } from '../../../../yang/error.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { Dialog } from '../widgets/dialog.js';
import { Notice } from '../widgets/notice.js';
import { importFile, type ImportMode } from './import.js';

const MODES: Record<ImportMode, string> = {
  merge: 'Merge it into the configuration',
  replace: 'Replace each top-level node that it has',
  override: 'Replace the whole configuration',
};
const MOST_FAULTS = 10;

export function ImportButton() {
  const [isOpen, setOpen] = useState(false);
  return (
    <>
      <button onClick={() => setOpen(true)}>Import</button>
      {isOpen && <ImportDialog onClose={() => setOpen(false)} />}
    </>
  );
}

function ImportDialog({ onClose }: { onClose: () => void }) {
  const session = useSession();
  const [file, setFile] = useState<File>();
  const [pasted, setPasted] = useState('');
  const [mode, setMode] = useState<ImportMode>('merge');
  const stage = useAction(async () => {
    try {
      const input = file ? new Uint8Array(await file.arrayBuffer()) : pasted;
      await importFile(session, sourceFileOf(input, file?.name), mode);
    } catch (error) {
      throw error instanceof YangError ? new Error(linesOf(error), { cause: error }) : error;
    }
    onClose();
    location.assign('#/review');
  });
  const button = (
    <button class="primary" onClick={stage.run}>
      {stage.isBusy ? 'Reading…' : 'Stage'}
    </button>
  );
  return (
    <Dialog title="Import" onClose={onClose} buttons={button}>
      <p class="muted">
        Configuration in JSON or XML, a YANG Patch or an edit-config. What it changes is staged, for
        you to review and commit.
      </p>
      <input type="file" aria-label="File" onChange={(e) => setFile(e.currentTarget.files?.[0])} />
      {!file && (
        <textarea
          rows={8}
          aria-label="Text"
          placeholder="Or paste it here"
          spellcheck={false}
          value={pasted}
          onInput={(event) => setPasted(event.currentTarget.value)}
        />
      )}
      {(Object.keys(MODES) as ImportMode[]).map((each) => (
        <label key={each} class="bar">
          <input type="radio" name="mode" checked={each === mode} onChange={() => setMode(each)} />
          {MODES[each]}
        </label>
      ))}
      <Notice tone="bad">{stage.error}</Notice>
    </Dialog>
  );
}

function linesOf({ diagnostics }: YangError): string {
  const lines = diagnostics
    .slice(0, MOST_FAULTS)
    .map(({ position, message }) => (position ? `Line ${position.line}: ${message}` : message));
  const others = diagnostics.length - lines.length;
  return [...lines, ...(others > 0 ? [`… and ${others} more.`] : [])].join('\n');
}
