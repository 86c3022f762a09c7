import { type Diagnostic, YangError } from '../../../yang/error.js';
import { type LoadOptions, loadSchema } from '../../../yang/files/load-schema.js';

/** A module whose prefix is its name, with its body on line 2 and after. */
export const moduleOf = (name: string, body: string, version = '1.1') =>
  `module ${name} { yang-version ${version}; namespace urn:${name}; prefix ${name};\n${body}\n}`;

export const submoduleOf = (name: string, owner: string, body: string, version = '1.1') =>
  `submodule ${name} { yang-version ${version}; belongs-to ${owner} { prefix ${owner}; }\n${body}\n}`;

export const importOf = (name: string) => `import ${name} { prefix ${name}; }`;

export const sourcesOf = (...texts: string[]) => texts.map((text) => ({ text }));

/** Anything thrown that is not a `YangError` is thrown on. */
export function errorsOf(options: LoadOptions): readonly Diagnostic[] {
  try {
    loadSchema(options);
    return [];
  } catch (error) {
    if (error instanceof YangError) return error.diagnostics;
    throw error;
  }
}

export const messagesOf = (...texts: string[]) =>
  errorsOf({ sources: sourcesOf(...texts) }).map(({ message }) => message);

export function warningsOf(...texts: string[]): string[] {
  const warnings: string[] = [];
  loadSchema({ sources: sourcesOf(...texts), onWarning: ({ message }) => warnings.push(message) });
  return warnings;
}

export const namesOf = (nodes: readonly { name: string }[]) => nodes.map(({ name }) => name);
