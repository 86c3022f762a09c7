import { useEffect, useState } from 'preact/hooks';
import { rpcRequest } from '../restconf/requests.js';
import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { useAction } from '../use-action.js';
import { Notice } from '../widgets/notice.js';
import { confirm, refreshStatus } from './confirmed.js';

/** Above every page, while a confirmed commit waits and after this tab's has been undone. */
export function PendingCommit() {
  const session = useSession();
  const { pendingCommit, writable } = useStore(session.status);
  const trial = useStore(session.trial);
  const wasUndone = useStore(session.wasUndone);
  const accept = useAction(async () => {
    if (trial) await confirm(session, trial).finally(() => refreshStatus(session));
  });
  const undo = useAction(async () => {
    await session.client.send(
      trial
        ? rpcRequest('ietf-netconf:cancel-commit', { 'persist-id': trial.token })
        : rpcRequest('yangway-history:abort-confirmed-commit'),
    );
    await refreshStatus(session);
  });
  if (!pendingCommit) {
    const text = wasUndone
      ? 'Your commit was undone before you confirmed it. Its changes are staged again.'
      : accept.error;
    return <Notice tone="warn">{text}</Notice>;
  }
  return (
    <Notice tone="warn">
      <div class="bar wrapping">
        <span>
          {trial ? 'Your commit' : `A commit by ${pendingCommit.user}`} will be undone in{' '}
          <Countdown of={pendingCommit} /> unless it is confirmed.
        </span>
        {trial && (
          <button class="primary" disabled={accept.isBusy} onClick={accept.run}>
            Confirm
          </button>
        )}
        {writable?.length !== 0 && <button onClick={undo.run}>Undo now</button>}
      </div>
      {accept.error ?? undo.error}
    </Notice>
  );
}

/** It runs on while the agent is out of reach, which is when it matters. */
function Countdown({ of }: { of: { millisecondsLeft: number } }) {
  const [passed, setPassed] = useState(0);
  useEffect(() => {
    const start = performance.now();
    setPassed(0);
    const timer = setInterval(() => setPassed(performance.now() - start), 500);
    return () => clearInterval(timer);
  }, [of]);
  const seconds = Math.max(0, Math.round((of.millisecondsLeft - passed) / 1000));
  return (
    <b role="timer">
      {Math.floor(seconds / 60)}:{String(seconds % 60).padStart(2, '0')}
    </b>
  );
}
