import { type ComponentChildren, toChildArray } from 'preact';
import type { Tone } from '../../../views/format.js';

/** Shows nothing if it has nothing to say. */
export function Notice({ tone, children }: { tone: Tone; children: ComponentChildren }) {
  if (!toChildArray(children).some(Boolean)) return null;
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      {children}
    </div>
  );
}
