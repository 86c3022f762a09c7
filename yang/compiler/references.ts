// Gives each leaf its type and default, once the whole tree exists for leafrefs to point into.
import type { LeafListSchema, LeafSchema, Schema, SchemaNode, YangType } from '../schema/schema.js';
import { MAX_UNION_MEMBERS } from '../syntax/limits.js';
import { first, type Statement } from '../syntax/statement.js';
import { createType } from '../types/create-type.js';
import type { Context } from './context.js';
import { defaultsOf } from './defaults.js';
import { configOf, type Draft, type DraftRoot, isTyped, lineageOf, whereUsed } from './draft.js';
import { findLeafrefTarget } from './leafref.js';
import { Resolution } from './resolution.js';
import { checkStatus } from './status.js';
import { type Binding, typeOfSpec } from './type-of-spec.js';
import type { TypeSpec } from './type-specs.js';
import { type Mutable, unitOf } from './units.js';

type Typed = Mutable<LeafSchema> | Mutable<LeafListSchema>;

const ANY_TEXT = createType({ kind: 'string', typedefs: [], patterns: [] });

export class References {
  /** For each leaf with a leafref, how many types a value may be tried against. */
  private readonly breadths: Resolution<Draft, number>;
  private readonly defaulted = new Set<Draft>();
  /** Paths that have led nowhere: one report will do, however often their grouping is used. */
  private readonly broken = new Set<Statement>();
  /** Of the leaves that are not in the schema, and yet are what a leafref points at. */
  private readonly removedTypes = new Map<Draft, YangType>();

  constructor(
    private readonly nodes: ReadonlyMap<Draft, SchemaNode>,
    private readonly datastore: DraftRoot,
    private readonly context: Context,
    private readonly yielding: readonly string[] = [],
  ) {
    this.breadths = new Resolution(context.problems, {
      noun: 'leafref',
      statementOf: (draft) => draft.statement,
      compute: (draft) => this.assignType(draft, context.specs.in(draft.properties)),
    });
  }

  resolve(schema: Schema): void {
    for (const draft of this.nodes.keys()) if (isTyped(draft)) this.typeLeaf(draft);
    // A default may be an instance-identifier, whose keys need their own types.
    for (const draft of this.defaulted) {
      const node = this.nodes.get(draft) as Typed;
      const values = defaultsOf(draft, node.type, schema, this.context);
      if (node.kind === 'leaf') node.default = values[0];
      else node.defaults = values;
    }
  }

  /** Only a leaf with a leafref depends on others, and so needs the guard against circles. */
  private typeLeaf(draft: Draft): number | undefined {
    const spec = this.context.specs.in(draft.properties);
    return spec?.paths.length ? this.breadths.of(draft) : this.assignType(draft, spec);
  }

  private assignType(draft: Draft, spec: TypeSpec | undefined): number | undefined {
    if (!spec) return undefined;
    let breadth = spec.size;
    const type = typeOfSpec(spec, (leafref) => {
      const bound = this.bind(leafref, draft);
      breadth += (bound?.breadth ?? 1) - 1;
      return bound?.binding;
    });
    if (!type) return undefined;
    if (breadth > MAX_UNION_MEMBERS) {
      const message = `Through its leafrefs this union has more than the limit of ${MAX_UNION_MEMBERS} members.`;
      throw this.context.problems.refusal(draft.statement, message);
    }
    const node = this.nodes.get(draft) as Typed | undefined;
    if (!node) {
      this.removedTypes.set(draft, type);
      return breadth;
    }
    node.type = type;
    node.units = draft.property('units') ?? spec.units;
    if (spec.default ?? first(draft.properties, 'default')) this.defaulted.add(draft);
    return breadth;
  }

  private bind(
    { path: statement, requireInstance = true }: TypeSpec,
    origin: Draft,
  ): { binding: Binding; breadth: number } | undefined {
    if (!statement || this.broken.has(statement)) return undefined;
    const found = findLeafrefTarget(statement, origin, this.datastore, this.context);
    if (!found) {
      if (this.context.problems.isLenient) return { binding: ANY_TEXT, breadth: 1 };
      this.broken.add(statement);
      return undefined;
    }
    const target = this.nodes.get(found.target) as Typed | undefined;
    if (!target && !this.bearsRemovalOf(found.target, origin, statement)) return undefined;
    const breadth = this.typeLeaf(found.target);
    if (!target || !this.nodes.has(origin)) {
      const type = target?.type ?? this.removedTypes.get(found.target);
      return type && breadth ? { binding: withoutLeafrefs(type), breadth } : undefined;
    }
    const mayRequire = this.checkTarget(found.target, origin, statement, requireInstance);
    const path = this.context.expressions.bind(statement, found.defaultModule);
    const binding = path && { path, target, requireInstance: requireInstance && mayRequire };
    return binding && breadth !== undefined ? { binding, breadth } : undefined;
  }

  private bearsRemovalOf(target: Draft, origin: Draft, path: Statement): boolean {
    if (!this.nodes.has(origin) || this.yielding.includes(unitOf(path).module.name)) return true;
    const { problems } = this.context;
    const absent = lineageOf(target).find(({ absence }) => absence);
    const cause = absent?.absence === 'feature' ? 'a feature turns off' : 'a deviation removes';
    const message = `The ${origin.title} refers to the ${target.title}, which ${cause}.`;
    problems.bearable('reference').add(path, message, { note: whereUsed(path, origin) });
    return problems.isLenient;
  }

  /** RFC 7950 9.9. False if no instance of the target can ever be found. */
  private checkTarget(target: Draft, origin: Draft, path: Statement, requireInstance: boolean) {
    const { problems } = this.context;
    const isOutOfReach = configOf(origin) && configOf(target) === false;
    if (requireInstance && isOutOfReach) {
      const fault = `The ${origin.title} refers to the ${target.title}, which is state data.`;
      const advice = 'Configuration may refer to state only with "require-instance false".';
      const note = whereUsed(path, origin);
      problems.bearable('reference').add(path, `${fault} ${advice}`, { note });
    }
    if (origin.module === target.module && unitOf(path).module === target.module) {
      checkStatus(path, origin.status, target.statement, target.status, problems);
    }
    return !isOutOfReach;
  }
}

/** The same values, for a leaf from which the paths would lead elsewhere. */
function withoutLeafrefs(type: YangType): YangType {
  if (type.kind === 'leafref') return withoutLeafrefs(type.target.type);
  if (type.kind !== 'union') return type;
  const { kind, typedefs, members } = type;
  return createType({ kind, typedefs, members: members.map(withoutLeafrefs) });
}
