// What a module means, as plain data without prose, so that two texts can be compared.
import type { Schema } from '../../../yang/schema/schema.js';
import { all, argumentOf, type Statement } from '../../../yang/syntax/statement.js';

/** Prose, positions, and links that lead back up or repeat `children`. */
const NOT_MEANING = new Set([
  'description',
  'position',
  'parent',
  'dataParent',
  'dataChildren',
  'derived',
]);
/** These name a node that is described elsewhere. */
const REFERENCES = new Set(['module', 'defaultModule', 'target', 'keys', 'uniques', 'defaultCase']);

function referenceTo(value) {
  if (Array.isArray(value)) return value.map(referenceTo);
  return value?.name ? `${referenceTo(value.parent) ?? ''}/${value.name}` : undefined;
}

function outline(value) {
  if (value instanceof Map) return outline(Object.fromEntries(value));
  if (Array.isArray(value)) return value.map(outline);
  if (typeof value !== 'object' || value === null) return value;
  const result = {};
  for (const [key, member] of Object.entries(value)) {
    if (NOT_MEANING.has(key) || typeof member === 'function') continue;
    // An expression or a range may be spaced in any way.
    if (key === 'text' && ('ast' in value || 'intervals' in value)) continue;
    const isReference = REFERENCES.has(key) || (key === 'cases' && value.kind !== 'choice');
    result[key] = isReference && typeof member === 'object' ? referenceTo(member) : outline(member);
  }
  return result;
}

export function schemaOutline(schema: Schema, moduleName: string) {
  const { namespace, prefix, yangVersion, features, identities, annotations } =
    schema.moduleNamed(moduleName)!;
  const { root, templates } = schema;
  return outline({
    namespace,
    prefix,
    yangVersion,
    features,
    identities,
    annotations,
    root,
    templates,
  });
}

const PROSE = new Set(['description', 'reference']);
const IMPLIED = new Set([
  'status current',
  'mandatory false',
  'yin-element false',
  'ordered-by system',
  'min-elements 0',
  'max-elements unbounded',
]);
const ORDER_MATTERS = /^(?:container|list|leaf|leaf-list|choice|case|any\w+|uses|enum|bit|type)$/;
const FREELY_SPACED = new Set(['must', 'when', 'path', 'range', 'length', 'augment', 'refine']);
const VERBATIM = new Set(['pattern', 'error-message', 'units']);

/**
 * The typedefs, groupings, identities, features and extensions, which other modules can use whether
 * or not this one does. Many compile only where they are used, so their statements are compared.
 */
export function definitionsOutline(root: Statement) {
  const modules = new Map(
    all(root, 'import').map((each) => [argumentOf(each, 'prefix'), `${each.argument}:`]),
  );
  modules.set(argumentOf(root, 'prefix'), '');
  const unprefixed = (text: string) =>
    text.replace(/([\w.-]+):/g, (whole, prefix) => modules.get(prefix) ?? whole);

  function describe({ keyword, argument, children }: Statement) {
    const spaced = unprefixed(argument).replace(/\s+/g, FREELY_SPACED.has(keyword) ? '' : ' ');
    const text = VERBATIM.has(keyword)
      ? argument
      : keyword === 'presence'
        ? ''
        : spaced.replaceAll('"', "'");
    const inner = children.filter(
      (child) => !PROSE.has(child.keyword) && !IMPLIED.has(`${child.keyword} ${child.argument}`),
    );
    const unordered = inner.filter((child) => !ORDER_MATTERS.test(child.keyword)).map(describe);
    const ordered = inner.filter((child) => ORDER_MATTERS.test(child.keyword)).map(describe);
    const body = [...unordered.sort(), ...ordered].map((child) => child.replace(/^/gm, '  '));
    return [`${unprefixed(keyword)} ${text}`, ...body].join('\n');
  }

  return ['typedef', 'grouping', 'identity', 'feature', 'extension']
    .flatMap((keyword) => all(root, keyword).map(describe))
    .sort();
}
