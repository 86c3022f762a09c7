import type { ComponentChildren } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';

interface Props {
  readonly title: string;
  readonly onClose: () => void;
  /** They stand beside Cancel. */
  readonly buttons?: ComponentChildren;
  readonly children: ComponentChildren;
}

/** The browser's modal dialog, which holds the focus and closes on Escape. */
export function Dialog({ title, onClose, buttons, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  return (
    <dialog ref={dialog} class="card" aria-labelledby={id} onClose={onClose}>
      <h2 id={id}>{title}</h2>
      <div class="stack scroll">{children}</div>
      <div class="bar end">
        <button type="button" autofocus onClick={() => dialog.current?.close()}>
          Cancel
        </button>
        {buttons}
      </div>
    </dialog>
  );
}
