// Instance-identifiers as text (RFC 7951 6.11), read and written without a schema.
import { quoteLiteral } from '../../yang/data/path.js';
import { PathProblem, readSteps, type StepSyntax } from '../../yang/types/path-syntax.js';
import { memberFor, type NodeName } from './document.js';

export type TextStep = NodeName & Partial<Pick<StepSyntax, 'predicates' | 'position'>>;

/** Undefined unless it is a path whose first step names its module. */
export function readPath(text: string): TextStep[] | undefined {
  if (text === '/') return [];
  const steps = readSteps(text);
  if (steps instanceof PathProblem || !steps[0]?.prefix) return undefined;
  let module = '';
  return steps.map(({ prefix, ...step }) => ({ ...step, module: (module = prefix ?? module) }));
}

export function writePath(path: readonly TextStep[]): string {
  const steps = path.map((step, index) => {
    const predicates = (step.predicates ?? []).map(
      ({ key, literal }) =>
        `[${key?.name ?? '.'}=${literal === undefined ? '$USER' : quoteLiteral(literal)}]`,
    );
    const position = step.position ? `[${step.position}]` : '';
    return memberFor(step, path[index - 1]) + predicates.join('') + position;
  });
  return `/${steps.join('/')}`;
}
