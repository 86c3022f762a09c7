import type { Filter } from '../../../client/index.js';
import { closestName, didYouMean } from '../../../yang/suggest.js';
import { PathProblem, readSteps, type StepSyntax } from '../../../yang/types/path-syntax.js';
import { escapeText, formatDeclaration } from '../../../yang/xml/escape.js';
import { UsageError } from '../exit-status.js';
import { refuseSelection } from './check-selection.js';

type Namespaces = ReadonlyMap<string, string>;

/** An RFC 7951 instance-identifier as a subtree filter, which every server understands. */
export function pathFilter(path: string, namespaces: Namespaces): Filter {
  const steps = readSteps(path);
  if (steps instanceof PathProblem) throw new UsageError(`${path} is not a path: ${steps.clause}.`);
  if (steps[0]?.prefix === undefined)
    throw new UsageError(`${path} must start with a module, as in /module:name.`);
  if (steps.some(({ position }) => position))
    throw new UsageError(`${path}: only --xpath selects by position.`);
  return { subtree: steps.reduceRight((inner, step) => element(step, inner, namespaces), '') };
}

export function xpathFilter(xpath: string, namespaces: Namespaces): Filter {
  const used = [...namespaces].filter(([name]) => xpath.includes(`${name}:`));
  return { xpath, namespaces: Object.fromEntries(used) };
}

function element(
  { prefix, name, predicates }: StepSyntax,
  inner: string,
  namespaces: Namespaces,
): string {
  let declarations =
    prefix === undefined ? '' : formatDeclaration('', namespaceOf(prefix, namespaces));
  let matches = '';
  for (const { key, literal = '' } of predicates) {
    // The value may be an identity, whose prefix is its module's name.
    const [module = ''] = literal.split(':');
    const namespace = literal.includes(':') ? namespaces.get(module) : undefined;
    const declaration = namespace === undefined ? '' : formatDeclaration(module, namespace);
    if (!key) declarations += declaration;
    matches += key
      ? `<${key.name}${declaration}>${escapeText(literal)}</${key.name}>`
      : escapeText(literal);
  }
  return `<${name}${declarations}>${matches}${inner}</${name}>`;
}

function namespaceOf(module: string, namespaces: Namespaces): string {
  const namespace = namespaces.get(module);
  if (namespace !== undefined) return namespace;
  const closest = closestName(module, namespaces.keys());
  return refuseSelection(`The server has no module "${module}".${didYouMean(closest)}`);
}
