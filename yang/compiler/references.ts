// Gives each leaf its type and default, once the whole tree exists for leafrefs to point into.
import type { LeafListSchema, LeafSchema, Schema, SchemaNode } from '../schema/schema.js';
import { MAX_UNION_MEMBERS } from '../syntax/limits.js';
import { first, type Statement } from '../syntax/statement.js';
import type { Context } from './context.js';
import { defaultsOf } from './defaults.js';
import { configOf, type Draft, type DraftRoot, isTyped, lineageOf, whereUsed } from './draft.js';
import { findLeafrefTarget } from './leafref.js';
import { Resolution } from './resolution.js';
import { checkStatus } from './status.js';
import { type LeafrefFacets, typeOfSpec } from './type-of-spec.js';
import type { TypeSpec } from './type-specs.js';
import { type Mutable, unitOf } from './units.js';

type Typed = Mutable<LeafSchema> | Mutable<LeafListSchema>;

export class References {
  /** For each leaf with a leafref, how many types a value may be tried against. */
  private readonly breadths: Resolution<Draft, number>;
  private readonly defaulted = new Set<Draft>();
  /** Paths that have led nowhere: one report will do, however often their grouping is used. */
  private readonly broken = new Set<Statement>();

  constructor(
    private readonly nodes: ReadonlyMap<Draft, SchemaNode>,
    private readonly datastore: DraftRoot,
    private readonly context: Context,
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
      return bound?.facets;
    });
    if (!type) return undefined;
    if (breadth > MAX_UNION_MEMBERS) {
      const message = `Through its leafrefs this union has more than the limit of ${MAX_UNION_MEMBERS} members.`;
      throw this.context.problems.refusal(draft.statement, message);
    }
    const node = this.nodes.get(draft) as Typed;
    node.type = type;
    node.units = draft.property('units') ?? spec.units;
    if (spec.default ?? first(draft.properties, 'default')) this.defaulted.add(draft);
    return breadth;
  }

  private bind(
    { path: statement, requireInstance = true }: TypeSpec,
    origin: Draft,
  ): { facets: LeafrefFacets; breadth: number } | undefined {
    if (!statement || this.broken.has(statement)) return undefined;
    const found = findLeafrefTarget(statement, origin, this.datastore, this.context);
    if (!found) this.broken.add(statement);
    if (!found || !this.mayReferTo(found.target, origin, statement, requireInstance))
      return undefined;
    const breadth = this.typeLeaf(found.target);
    const path = this.context.expressions.bind(statement, found.defaultModule);
    const target = this.nodes.get(found.target) as Typed;
    return path && breadth !== undefined ? { facets: { path, target }, breadth } : undefined;
  }

  /** RFC 7950 9.9. */
  private mayReferTo(target: Draft, origin: Draft, path: Statement, requireInstance: boolean) {
    const { problems } = this.context;
    const subject = `The ${origin.title} refers to the ${target.title}`;
    if (!this.nodes.has(target)) {
      const absent = lineageOf(target).find(({ absence }) => absence);
      const cause = absent?.absence === 'feature' ? 'a feature turns off' : 'a deviation removes';
      problems.add(path, `${subject}, which ${cause}.`, { note: whereUsed(path, origin) });
      return false;
    }
    if (requireInstance && configOf(origin) && configOf(target) === false) {
      const advice = 'Configuration may refer to state only with "require-instance false".';
      problems.add(path, `${subject}, which is state data. ${advice}`, {
        note: whereUsed(path, origin),
      });
    }
    if (origin.module === target.module && unitOf(path).module === target.module) {
      checkStatus(path, origin.status, target.statement, target.status, problems);
    }
    return true;
  }
}
