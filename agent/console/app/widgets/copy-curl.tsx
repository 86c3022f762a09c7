import { useState } from 'preact/hooks';
import { curlCommand } from '../restconf/curl.js';
import type { Request } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { Dialog } from './dialog.js';

export function CopyCurl({ request }: { request: Request }) {
  const { client, user } = useSession();
  const [outcome, setOutcome] = useState<'copied' | 'denied'>();
  const command = () =>
    curlCommand(location.origin, request, client.hasPassword ? user : undefined);
  const reset = () => setOutcome(undefined);
  const copy = () =>
    void navigator.clipboard.writeText(command()).then(
      () => setOutcome('copied'),
      () => setOutcome('denied'),
    );
  return (
    <>
      <button
        type="button"
        class="quiet curl"
        aria-live="polite"
        onClick={copy}
        onBlur={outcome === 'copied' ? reset : undefined}
      >
        {outcome === 'copied' ? 'Copied' : 'Copy as curl'}
      </button>
      {outcome === 'denied' && (
        <Dialog title="The browser keeps the clipboard closed" onClose={reset}>
          <textarea readOnly rows={6} aria-label="Command" value={command()} />
        </Dialog>
      )}
    </>
  );
}
