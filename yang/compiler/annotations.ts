// RFC 7952 3.
import { locate } from '../syntax/problems.js';
import type { Statement } from '../syntax/statement.js';
import type { Context } from './context.js';
import { usesOfExtension } from './extensions.js';
import { typeOfSpec } from './type-of-spec.js';
import type { TypeSpec } from './type-specs.js';
import type { LinkedModule } from './units.js';

/** Fills in the module's `annotations`. */
export function addAnnotations(module: LinkedModule, { features, problems, specs }: Context): void {
  const seen = new Map<string, Statement>();
  for (const statement of usesOfExtension(module, 'ietf-yang-metadata:annotation', problems)) {
    const name = statement.argument;
    const other = seen.get(name);
    if (other)
      problems.add(statement, `The annotation "${name}" is already defined at ${locate(other)}.`);
    seen.set(name, statement);
    const spec = specs.in(statement);
    const type = spec && typeOfSpec(withoutLeafrefs(spec));
    if (type && features.allow(statement)) module.annotations.set(name, { name, module, type });
  }
}

/** An annotation has no place in the tree for a path to start from, so such a value is any text. */
function withoutLeafrefs(spec: TypeSpec): TypeSpec {
  if (spec.paths.length === 0) return spec;
  const kind = spec.kind === 'leafref' ? 'string' : spec.kind;
  return { ...spec, kind, paths: [], members: spec.members?.map(withoutLeafrefs) };
}
