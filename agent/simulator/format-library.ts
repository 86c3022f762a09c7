import type { ListedModule } from '../../yang/document/listed-modules.js';
import { headerOf, outlineOf } from '../../yang/syntax/outline.js';
import { escapeText } from '../../yang/xml/escape.js';

type Saved = ListedModule & { readonly text: string };

/** The module set of RFC 8525, wherever the server itself told of its modules. */
export function formatLibrary(modules: readonly Saved[]): string {
  const entries = modules.filter((module) => !headerOf(module).isSubmodule).flatMap(entryOf);
  return [
    '<yang-library xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library">',
    '  <module-set>',
    '    <name>clone</name>',
    ...entries.map((line) => `    ${line}`),
    '  </module-set>',
    '</yang-library>\n',
  ].join('\n');
}

function entryOf(module: Saved): string[] {
  const { name, revision, namespace, implemented, deviations = [] } = module;
  const leaves = (tag: string, ...values: readonly (string | undefined)[]) =>
    values.flatMap((value) => (value ? `  <${tag}>${escapeText(value)}</${tag}>` : []));
  const tag = implemented ? 'module' : 'import-only-module';
  // A server that does not tell its features is taken to have them all.
  const features = implemented ? (module.features ?? outlineOf(module).features) : [];
  return [
    `<${tag}>`,
    ...leaves('name', name),
    ...leaves('revision', revision),
    ...leaves('namespace', namespace),
    ...leaves('feature', ...features),
    ...leaves('deviation', ...deviations),
    `</${tag}>`,
  ];
}
