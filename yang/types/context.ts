import type { Module, Schema, ValueContext } from '../schema/schema.js';

/** For text whose prefixes are module names (RFC 7951 4). A bare name is in `defaultModule`. */
export function moduleNameContext(
  encoding: 'json' | 'text',
  schema: Schema,
  defaultModule?: Module,
): ValueContext {
  return {
    encoding,
    schema,
    resolvePrefix: (prefix) => (prefix === undefined ? defaultModule : schema.moduleNamed(prefix)),
  };
}

/** Whether prefixes are module names, which a name may inherit, and not declared by the text. */
export const usesModuleNames = ({ encoding }: ValueContext) =>
  encoding === 'json' || encoding === 'text';

export function unknownPrefix(prefix: string, context: ValueContext): string {
  if (usesModuleNames(context)) return `no module "${prefix}" is loaded`;
  return context.encoding === 'xml'
    ? `no xmlns:${prefix} declares the namespace of a loaded module`
    : `no import has the prefix "${prefix}"`;
}
