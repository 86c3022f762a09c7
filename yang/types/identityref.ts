// RFC 7950 9.10, RFC 7951 6.8.
import type { FacetsOf, Identity, TypeBehaviour, ValueContext } from '../schema/schema.js';
import { closestName } from '../suggest.js';
import { splitName } from '../syntax/statement.js';
import { unknownPrefix, usesModuleNames } from './context.js';
import { type Fault, localName, refuse, refuseNonString } from './explain.js';
import { tokenOf } from './text.js';
import { textOf } from './value.js';

function descendantsOf(base: Identity): Set<Identity> {
  const found = new Set(base.derived);
  for (const identity of found) for (const derived of identity.derived) found.add(derived);
  return found;
}

/** The enabled identities that derive from every base. A base does not derive from itself. */
export function identitiesDerivedFrom(bases: readonly Identity[]): Identity[] {
  const [first = [], ...others] = bases.map(descendantsOf);
  return [...first].filter((found) => found.enabled && others.every((set) => set.has(found)));
}

function problemWith(text: string, bases: readonly Identity[], context: ValueContext): string {
  const { prefix, name } = splitName(text);
  const module = context.resolvePrefix(prefix);
  const identity = module?.identities.get(name);
  if (!module && prefix) return `has an unknown prefix, since ${unknownPrefix(prefix, context)}`;
  if (!identity) return module ? `is not an identity of ${module.name}` : 'names no module';
  if (bases.includes(identity)) return 'is the base identity itself';
  if (!identity.enabled) return 'is disabled by a feature';
  return identitiesDerivedFrom(bases).includes(identity)
    ? `is in ${identity.module.name}, which is imported but not implemented`
    : 'has another base';
}

/** The identity that was probably meant, as this input has to write it. */
function remedy(text: string, allowed: Identity[], context: ValueContext): Partial<Fault> {
  const { prefix, name } = splitName(text);
  const module = context.resolvePrefix(prefix);
  if (module?.identities.has(name)) return {};
  const names = allowed.map((identity) => identity.name);
  const closest = names.includes(name) ? name : closestName(name, names);
  const meant = allowed.find((identity) => identity.name === closest);
  if (!meant) return {};
  if (usesModuleNames(context)) return { suggestion: meant.qualifiedName };
  if (meant.module === module) return { suggestion: text.slice(0, -name.length) + meant.name };
  const { prefix: usual, namespace } = meant.module;
  const declared = context.encoding !== 'xml' || context.resolvePrefix(usual) === meant.module;
  return {
    suggestion: `${usual}:${meant.name}`,
    advice: declared ? undefined : `Declare xmlns:${usual}="${namespace}".`,
  };
}

export function identityrefBehaviour(facets: FacetsOf<'identityref'>): TypeBehaviour {
  const { bases } = facets;
  // Found at first use, since modules that are compiled later may add identities.
  let allowed: Set<Identity> | undefined;
  const isAllowed = (identity: Identity) =>
    allowed?.has(identity) ?? (allowed = new Set(identitiesDerivedFrom(bases))).has(identity);

  const refuseName = (input: string, context: ValueContext) =>
    refuse(input, () => ({
      problem: problemWith(tokenOf(input, context), bases, context),
      expected: `an identity derived from ${bases.map((base) => base.qualifiedName).join(' and ')}`,
      ...remedy(tokenOf(input, context), identitiesDerivedFrom(bases), context),
    }));

  return {
    parse(input, context) {
      if (typeof input !== 'string') return refuseNonString(input, facets);
      const { prefix, name } = splitName(tokenOf(input, context));
      const identity = context.resolvePrefix(prefix)?.identities.get(name);
      // RFC 7950 9.10.2 limits data to implemented modules. A default may name any.
      const usable = identity && (identity.module.implemented || context.encoding === 'yang');
      return usable && isAllowed(identity) ? identity.qualifiedName : refuseName(input, context);
    },
    format(value, prefixOf, schema) {
      const text = textOf(value);
      const module = schema.moduleNamed(text.slice(0, text.indexOf(':')));
      return module ? `${prefixOf(module)}:${localName(text)}` : text;
    },
  };
}
