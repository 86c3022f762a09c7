// RFC 6241 4.2 to 4.4.
import type { DataPath } from '../../yang/data/path.js';
import type { Diagnostic, ErrorInfo } from '../../yang/error.js';
import type { Schema } from '../../yang/schema/schema.js';
import { formatXmlPath } from '../../yang/types/instance-identifier.js';
import { escapeText, formatAttribute, formatDeclaration } from '../../yang/xml/escape.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../yang/xml/namespaces.js';
import { Prefixes } from '../../yang/xml/prefixes.js';
import type { XmlTag } from '../../yang/xml/sink.js';
import { abridged } from '../serving/abridged.js';

type Structure = NonNullable<ErrorInfo['structure']>;

export const OK = ['<ok/>'];

/** The reply carries every attribute of `rpc`, which is absent if the request had no such element. */
export function* formatReply(rpc: XmlTag | undefined, content: Iterable<string>) {
  let start = '<rpc-reply';
  for (const { prefix, name, value } of rpc?.attributes ?? []) {
    start += formatAttribute(prefix === '' ? name : `${prefix}:${name}`, value);
  }
  for (const [prefix, namespace] of rpc?.scope.declared ?? []) {
    if (prefix !== '') start += formatDeclaration(prefix, namespace);
  }
  yield `${start} xmlns="${NETCONF_NAMESPACE}">`;
  yield* content;
  yield '</rpc-reply>';
}

export function formatError(diagnostic: Diagnostic, schema: Schema): string {
  const {
    layer = 'application',
    tag,
    appTag,
    path,
    position,
    message,
    info,
  } = abridged(diagnostic);
  const where = position && !path ? ` (line ${position.line}, column ${position.column})` : '';
  const details = info ? formatInfo(info, schema) : '';
  return [
    '<rpc-error>',
    element('error-type', layer),
    element('error-tag', tag),
    element('error-severity', 'error'),
    element('error-app-tag', appTag),
    path?.length ? pathElement('error-path', path, schema) : '',
    element('error-message', diagnostic.modelMessage ?? message + where, ' xml:lang="en"'),
    details && `<error-info>${details}</error-info>`,
    '</rpc-error>',
  ].join('');
}

/** RFC 6241 Appendix A, RFC 7950 15. */
function formatInfo(info: ErrorInfo, schema: Schema): string {
  const inYang = formatDeclaration('', YANG_NAMESPACE);
  return [
    element('bad-attribute', info.badAttribute),
    element('bad-element', info.badElement),
    element('bad-namespace', info.badNamespace),
    element('session-id', info.sessionId?.toString()),
    ...(info.nonUnique ?? []).map((path) => pathElement('non-unique', path, schema, inYang)),
    element('missing-choice', info.missingChoice, inYang),
    info.structure && formatStructure(info.structure, schema),
  ].join('');
}

function formatStructure({ module, name, leaves }: Structure, schema: Schema): string {
  const namespace = formatDeclaration('', schema.moduleNamed(module)?.namespace ?? '');
  const content = Object.entries(leaves).map(([leaf, value]) => element(leaf, String(value)));
  return `<${name}${namespace}>${content.join('')}</${name}>`;
}

function pathElement(name: string, path: DataPath, schema: Schema, attributes = ''): string {
  const prefixes = new Prefixes();
  const isParameter = path[0]?.node.kind === 'rpc';
  const start = isParameter
    ? `/${prefixes.of({ prefix: 'nc', namespace: NETCONF_NAMESPACE })}:rpc`
    : '';
  const text = start + formatXmlPath(path, prefixes.of, schema);
  return element(name, text, attributes + prefixes.declarations);
}

function element(name: string, text: string | undefined, attributes = ''): string {
  return text === undefined ? '' : `<${name}${attributes}>${escapeText(text)}</${name}>`;
}
