import { useSession } from '../session.js';
import { useStore } from '../store.js';
import { Notice } from '../widgets/notice.js';
import { CandidateInUse, claimCandidate } from './private-candidate.js';
import { validate } from './validation.js';

/** What the agent makes of the staged edits. */
export function Verdict() {
  const session = useSession();
  const verdict = useStore(session.staging.verdict);
  if (verdict === 'invalid') return null;
  if (verdict === undefined) return <Notice tone="idle">Validating…</Notice>;
  if (verdict === 'valid') return <Notice tone="good">The agent finds these changes valid.</Notice>;
  const takeOver = () => {
    claimCandidate();
    void validate(session);
  };
  return (
    <Notice tone="warn">
      <div class="bar wrapping">
        <span class="grow">The changes are not validated. {verdict.message}</span>
        {verdict instanceof CandidateInUse && <button onClick={takeOver}>Discard those</button>}
      </div>
    </Notice>
  );
}
