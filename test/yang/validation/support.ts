import { formatPath } from '../../../yang/data/path.js';
import { type Diagnostic, YangError } from '../../../yang/error.js';
import { branchFromObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { schemaOf } from '../../support/schema.js';
import { moduleOf } from './cases.js';

/** For the contents of the container `top` of a module `m`. */
export function modelOf(body: string) {
  const schema = schemaOf(moduleOf({ body }));
  const rootOf = (top: object) => branchFromObject(schema, schema.root, { 'm:top': top });
  return { schema, validator: new Validator(schema), rootOf };
}

export const summary = ({ tag, appTag = tag, path = [] }: Diagnostic) =>
  `${appTag} ${formatPath(path).replace('/m:top', '')}`;

export function errorsOf(attempt: () => unknown): readonly Diagnostic[] {
  try {
    attempt();
    return [];
  } catch (error) {
    if (error instanceof YangError) return error.diagnostics;
    throw error;
  }
}
