import { Fragment } from 'preact';
import type { DataPath, PathStep } from '../../../../yang/data/path.js';
import { textOf } from '../../../../yang/types/value.js';

export const keysText = ({ keys = [] }: PathStep) =>
  keys.map((key) => textOf(key) || '""').join(', ');

export function StepText({ step }: { step: PathStep }) {
  return (
    <>
      {step.node.name}
      {step.keys && <b> {keysText(step)}</b>}
    </>
  );
}

/** A path for people to read: without modules or percent-encoding. */
export function PathText({ path }: { path: DataPath }) {
  return (
    <span class="path">
      {path.map((step, index) => (
        <Fragment key={index}>
          {index > 0 && <span class="muted"> / </span>}
          <StepText step={step} />
        </Fragment>
      ))}
    </span>
  );
}
