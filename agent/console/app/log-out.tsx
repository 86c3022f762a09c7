import { useState } from 'preact/hooks';
import { useSession } from './session.js';
import { Dialog } from './widgets/dialog.js';

/** It leaves nothing in the tab, so it asks first if there is something to lose. */
export function LogOut() {
  const { client, staging, trial } = useSession();
  const [isAsking, setAsking] = useState(false);
  const hasEdits = () => staging.draft.value.edits.length > 0;
  const leave = () =>
    void client.logOut().then(() => {
      addEventListener('pagehide', () => sessionStorage.clear());
      location.reload();
    });
  const button = (
    <button class="danger" onClick={leave}>
      Log out anyway
    </button>
  );
  return (
    <>
      <button onClick={() => (hasEdits() || trial.value ? setAsking(true) : leave())}>
        Log out
      </button>
      {isAsking && (
        <Dialog title="Log out?" onClose={() => setAsking(false)} buttons={button}>
          {hasEdits() && <p>Your staged changes will be discarded.</p>}
          {trial.value && <p>Your last commit is not confirmed, so it will be undone.</p>}
        </Dialog>
      )}
    </>
  );
}
