import { useState } from 'preact/hooks';
import { messageOf } from '../../../yang/error.js';

/** For what a button or a form sets off. */
export function useAction(act: () => Promise<void>) {
  const [state, setState] = useState<{ isBusy?: boolean; error?: string }>({});
  const run = (event: Event) => {
    event.preventDefault();
    if (state.isBusy) return;
    setState({ isBusy: true });
    act().then(
      () => setState({}),
      (error: unknown) => setState({ error: messageOf(error) }),
    );
  };
  return { ...state, run };
}
