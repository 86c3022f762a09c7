import type { RpcErrorDetail } from '../../../client/index.js';
import { quoteLiteral } from '../../../yang/data/path.js';
import { PathProblem, readSteps } from '../../../yang/types/path-syntax.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../../yang/xml/namespaces.js';

const ENVELOPES = [NETCONF_NAMESPACE, YANG_NAMESPACE];

/**
 * An `error-path` with the names of modules in place of XML prefixes, as the commands take a path
 * (RFC 7951 6.11). One that cannot be read stays as it is.
 */
export function respellErrorPath(
  { path, pathNamespaces = {} }: RpcErrorDetail,
  modules: readonly { readonly name: string; readonly namespace?: string | undefined }[],
): string | undefined {
  const steps = readSteps(path ?? '');
  if (steps instanceof PathProblem) return path;
  const namespaceOf = (prefix = '') => pathNamespaces[prefix] ?? '';
  const moduleOf = (prefix?: string) =>
    modules.find(({ namespace }) => namespace === namespaceOf(prefix))?.name;
  const inData = steps.findIndex(({ prefix }) => !ENVELOPES.includes(namespaceOf(prefix)));
  let [text, parent] = ['', ''];
  for (const { prefix, name, predicates, position } of steps.slice(Math.max(inData, 0))) {
    const module = prefix === undefined ? parent : moduleOf(prefix);
    if (!module) return path;
    text += module === parent ? `/${name}` : `/${module}:${name}`;
    for (const { key, literal = '' } of predicates) {
      // The value may be an identity.
      const value = literal.replace(/^[\w.-]+(?=:[\w.-]+$)/, (own) => moduleOf(own) ?? own);
      text += `[${key?.name ?? '.'}=${quoteLiteral(value)}]`;
    }
    if (position) text += `[${position}]`;
    parent = module;
  }
  return text;
}
