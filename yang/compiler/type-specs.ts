// Follows a `type` statement through its typedefs, gathering restrictions (RFC 7950 7.3, 7.4, 9).
import type { Identity, IntegerKind, TypeFacets } from '../schema/schema.js';
import { MAX_UNION_MEMBERS } from '../syntax/limits.js';
import type { Problems } from '../syntax/problems.js';
import {
  all,
  argumentOf,
  type Block,
  first,
  isExtension,
  type Statement,
} from '../syntax/statement.js';
import type { Bounds, Pattern } from '../types/restrictions.js';
import { builtInLimits, parseBounds, restrictionOf } from './bounds.js';
import type { Definitions } from './definitions.js';
import type { Features } from './features.js';
import type { Identities } from './identities.js';
import { type Member, namedNumbers } from './named-numbers.js';
import { Resolution } from './resolution.js';
import { type Mutable, unitOf } from './units.js';

type Kind = TypeFacets['kind'];

/** A type apart from any leaf: a leafref has its path, but no target yet. */
export interface TypeSpec {
  readonly kind: Kind;
  readonly typedefs: readonly string[];
  /** The range of a number, or the length of a string or binary. */
  readonly bounds?: Bounds;
  readonly fractionDigits?: number;
  readonly patterns?: readonly Pattern[];
  readonly names?: readonly Member[];
  readonly bases?: readonly Identity[];
  readonly path?: Statement;
  readonly requireInstance?: boolean;
  readonly members?: readonly TypeSpec[];
  /** How many types it stands for, through nested unions. */
  readonly size: number;
  /** The paths of the leafrefs in it, through nested unions. */
  readonly paths: readonly Statement[];
  readonly default?: Statement;
  readonly units?: string;
}

/** `defining` is required with the built-in name and forbidden after; the others may come later. */
interface BuiltIn {
  readonly defining?: string;
  readonly restrictions?: readonly string[];
}

const INTEGER: BuiltIn = { restrictions: ['range'] };

export const BUILT_IN_TYPES: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries({
    int8: INTEGER,
    int16: INTEGER,
    int32: INTEGER,
    int64: INTEGER,
    uint8: INTEGER,
    uint16: INTEGER,
    uint32: INTEGER,
    uint64: INTEGER,
    decimal64: { defining: 'fraction-digits', restrictions: ['range'] },
    string: { restrictions: ['length', 'pattern'] },
    binary: { restrictions: ['length'] },
    boolean: {},
    empty: {},
    enumeration: { defining: 'enum', restrictions: ['enum'] },
    bits: { defining: 'bit', restrictions: ['bit'] },
    identityref: { defining: 'base' },
    'instance-identifier': { restrictions: ['require-instance'] },
    leafref: { defining: 'path', restrictions: ['require-instance'] },
    union: { defining: 'type' },
  } satisfies Record<Kind, BuiltIn>),
);

interface Collaborators {
  readonly definitions: Definitions;
  readonly features: Features;
  readonly identities: Identities;
  readonly problems: Problems;
  /** Throws `YangError`. */
  readonly matcherOf: (pattern: Statement) => Pattern['matches'];
}

export class TypeSpecs {
  private readonly specs: Resolution<Statement, TypeSpec>;

  constructor(private readonly using: Collaborators) {
    this.specs = new Resolution(using.problems, {
      noun: 'type',
      statementOf: (statement) => statement,
      compute: (statement) =>
        statement.keyword === 'type' ? this.resolveType(statement) : this.resolveTypedef(statement),
    });
  }

  /** Of a `type` or a `typedef`. Undefined if it has a fault, which has been reported. */
  of(statement: Statement): TypeSpec | undefined {
    return this.specs.of(statement);
  }

  /** Of the `type` substatement. */
  in(block: Block): TypeSpec | undefined {
    const type = first(block, 'type');
    return type && this.of(type);
  }

  private resolveTypedef(typedef: Statement): TypeSpec | undefined {
    const type = first(typedef, 'type');
    const spec = type && this.resolveType(type);
    return (
      spec && {
        ...spec,
        typedefs: [`${unitOf(typedef).module.name}:${typedef.argument}`, ...spec.typedefs],
        default: first(typedef, 'default') ?? spec.default,
        units: argumentOf(typedef, 'units') ?? spec.units,
      }
    );
  }

  private resolveType(type: Statement): TypeSpec | undefined {
    if (BUILT_IN_TYPES.has(type.argument)) return this.builtIn(type);
    const { definitions } = this.using;
    const typedef = definitions.resolve('typedef', type, type.argument, BUILT_IN_TYPES.keys());
    const base = typedef && this.of(typedef);
    return base && this.restrict(base, type);
  }

  private builtIn(type: Statement): TypeSpec | undefined {
    const kind = type.argument as Kind;
    const spec: TypeSpec = { kind, typedefs: [], size: 1, paths: [] };
    const keyword = BUILT_IN_TYPES.get(kind)?.defining;
    if (keyword === undefined) return this.restrict(spec, type);
    const defining = first(type, keyword);
    if (!defining) {
      this.using.problems.add(type, `The type ${kind} needs a "${keyword}" statement.`);
      return undefined;
    }
    const facets = this.definingFacets(type, defining);
    return facets && this.restrict({ ...spec, ...facets }, type);
  }

  private definingFacets(type: Statement, defining: Statement): Partial<TypeSpec> | undefined {
    switch (defining.keyword) {
      case 'fraction-digits':
        return { fractionDigits: Number(defining.argument) };
      case 'path':
        return { path: defining, paths: [defining] };
      case 'base': {
        const bases = this.using.identities.basesOf(type);
        return bases.length > 0 ? { bases } : undefined;
      }
      case 'type':
        return this.union(type);
      default:
        return {};
    }
  }

  private union(type: Statement): Partial<TypeSpec> | undefined {
    const { problems } = this.using;
    const members = all(type, 'type').map((statement) => {
      const member = this.of(statement);
      if (
        unitOf(type).version === '1' &&
        (member?.kind === 'empty' || member?.kind === 'leafref')
      ) {
        const advice = 'Add "yang-version 1.1;" to allow it.';
        problems.add(
          statement,
          `In YANG 1 a union cannot have a member of type ${member.kind}. ${advice}`,
        );
      }
      return member;
    });
    if (!members.every((member) => member !== undefined)) return undefined;
    const size = members.reduce((sum, member) => sum + member.size, 0);
    if (size > MAX_UNION_MEMBERS) {
      throw problems.refusal(
        type,
        `This union has more than the limit of ${MAX_UNION_MEMBERS} members.`,
      );
    }
    return { members, size, paths: members.flatMap((member) => member.paths) };
  }

  private restrict(base: TypeSpec, type: Statement): TypeSpec {
    const restrictions = type.children.filter((child) => this.applies(child, base, type));
    if (restrictions.length === 0) return base;
    const { features, problems, matcherOf } = this.using;
    const spec: Mutable<TypeSpec> = { ...base };
    for (const statement of restrictions) {
      const { keyword, argument } = statement;
      if (keyword === 'require-instance') spec.requireInstance = argument === 'true';
      if (keyword === 'range' || keyword === 'length') {
        const parse = () => parseBounds(statement, limitsOf(base), base.fractionDigits);
        spec.bounds = problems.bearable('constraint').attempt(statement, parse) ?? base.bounds;
      }
      const matches =
        keyword === 'pattern' &&
        problems.bearable('constraint').attempt(statement, () => matcherOf(statement));
      if (matches) spec.patterns = [...(spec.patterns ?? []), patternOf(statement, matches)];
    }
    const names = restrictions.filter(({ keyword }) => keyword === 'enum' || keyword === 'bit');
    if (names.length > 0) spec.names = namedNumbers(names, base.names, features, problems);
    return spec;
  }

  private applies(statement: Statement, { kind, typedefs }: TypeSpec, type: Statement): boolean {
    if (isExtension(statement)) return false;
    const { keyword, position } = statement;
    const { defining, restrictions = [] } = BUILT_IN_TYPES.get(kind) ?? {};
    const derived = typedefs.length > 0;
    if (keyword === defining && !derived) return true;
    const subject = derived ? `"${type.argument}", which derives from ${kind}` : kind;
    if (!restrictions.includes(keyword)) {
      this.using.problems.add(position, `"${keyword}" cannot restrict the type ${subject}.`);
      return false;
    }
    if (unitOf(type).version === '1' && (keyword === defining || kind === 'leafref')) {
      const advice = 'Add "yang-version 1.1;" to allow it.';
      this.using.problems.add(
        position,
        `In YANG 1 "${keyword}" cannot restrict the type ${subject}. ${advice}`,
      );
    }
    return true;
  }
}

function limitsOf({ kind, bounds, fractionDigits }: TypeSpec) {
  if (bounds) return bounds;
  if (kind === 'string' || kind === 'binary') return builtInLimits('uint64');
  return builtInLimits(kind === 'decimal64' ? 'int64' : (kind as IntegerKind), fractionDigits);
}

function patternOf(statement: Statement, matches: Pattern['matches']): Pattern {
  const owner = statement.parent?.parent;
  return {
    ...restrictionOf(statement),
    inverted: first(statement, 'modifier') !== undefined,
    typedef: owner?.keyword === 'typedef' ? owner.argument : undefined,
    matches,
  };
}
