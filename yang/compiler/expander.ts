// Turns statements into draft nodes, with `uses` (RFC 7950 7.13) and `augment` (7.17).
import type { When } from '../schema/schema.js';
import { NODE_KEYWORDS } from '../syntax/grammar.js';
import { MAX_NESTING, MAX_SCHEMA_NODES } from '../syntax/limits.js';
import { all, first, type Statement } from '../syntax/statement.js';
import { refine } from './amend.js';
import type { Context } from './context.js';
import { Draft, type DraftParent, isOperation, isTyped } from './draft.js';
import { Groupings } from './groupings.js';
import { findTarget, type NodeId, parseNodeId } from './node-id.js';
import { type Status, statusWithin } from './status.js';
import { type LinkedModule, unitOf } from './units.js';

/** Where nodes are being added. */
interface Site {
  readonly parent: DraftParent;
  /** The namespace that they go into. */
  readonly module: LinkedModule;
  readonly status: Status;
  /** The nodes and groupings around them. */
  readonly depth: number;
}

export class Expander {
  /** The groupings that have been expanded. */
  readonly used = new Set<Statement>();
  private readonly groupings: Groupings;
  private size = 0;

  constructor(private readonly context: Context) {
    this.groupings = new Groupings(context.definitions, context.problems);
  }

  /** Adds the nodes that `block` defines, in the namespace of the module where it is written. */
  expand(block: Statement, parent: DraftParent): void {
    const { status, depth } = parent;
    if (block.keyword === 'grouping' && !this.admit(block, block)) return;
    this.addChildren(block, { parent, module: unitOf(block).module, status, depth });
  }

  /** Applies top-level augments, whose paths start at `rootOf(path)`. */
  augment(augments: readonly Statement[], rootOf: (path: NodeId) => DraftParent): void {
    const { problems } = this.context;
    for (const path of byDepth(augments.map((augment) => parseNodeId(augment, problems)))) {
      const target = findTarget(rootOf(path), path, problems);
      const { statement } = path;
      if (target) this.applyAugment(statement, target, unitOf(statement).module, target.depth);
    }
  }

  private addChildren(block: Statement, site: Site): void {
    for (const statement of block.children) {
      if (statement.keyword === 'uses') this.addUses(statement, site);
      else if (NODE_KEYWORDS.has(statement.keyword)) this.addNode(statement, site);
    }
  }

  private addNode(statement: Statement, site: Site): void {
    this.spend(statement, site);
    const { module } = site;
    const kind = statement.keyword as Draft['kind'];
    const name = statement.argument;
    const status = statusWithin(site.status, statement);
    const shorthand = site.parent.kind === 'choice' && kind !== 'case';
    const parent = shorthand
      ? new Draft('case', name, module, statement, site.parent, status, true)
      : site.parent;
    const draft = new Draft(kind, name, module, statement, parent, status);
    this.addConditions(
      statement,
      [draft],
      module,
      kind === 'choice' || kind === 'case' ? 'parent' : 'self',
    );
    const depth = site.depth + (shorthand ? 2 : 1);
    if (!isOperation(draft)) {
      this.addChildren(statement, { parent: draft, module, status, depth });
      return;
    }
    for (const direction of ['input', 'output'] as const) {
      const block = first(statement, direction);
      const parameters = new Draft(
        direction,
        direction,
        module,
        block ?? statement,
        draft,
        status,
        !block,
      );
      if (block) this.addChildren(block, { parent: parameters, module, status, depth: depth + 1 });
    }
  }

  private addUses(uses: Statement, site: Site): void {
    this.spend(uses, site);
    const { parent, module } = site;
    const { problems } = this.context;
    const grouping = this.groupings.usedBy(uses);
    if (!grouping || !this.admit(grouping, uses)) {
      parent.incomplete = true;
      return;
    }
    const status = statusWithin(site.status, uses);
    const added = this.collect(grouping, { parent, module, status, depth: site.depth + 1 });
    if (uses.children.length === 0) return;
    this.addConditions(uses, added, module, 'parent');
    const among = new Set(added);
    const paths = (keyword: string) =>
      all(uses, keyword).map((each) => parseNodeId(each, problems, module));
    for (const path of byDepth(paths('augment'))) {
      const target = findTarget(parent, path, problems, among);
      if (target) this.applyAugment(path.statement, target, module, site.depth + path.steps.length);
    }
    for (const path of paths('refine')) {
      const target = path && findTarget(parent, path, problems, among);
      if (!target) continue;
      refine(target, path.statement, problems);
      this.addConditions(path.statement, [target], module, 'parent');
    }
  }

  private applyAugment(augment: Statement, target: Draft, module: LinkedModule, depth: number) {
    const { problems } = this.context;
    if (isTyped(target) || isOperation(target) || target.kind.startsWith('any')) {
      const advice = isOperation(target) ? ' Augment its input or output.' : '';
      problems.add(augment, `The ${target.title} cannot be augmented.${advice}`);
      return;
    }
    const stray = target.kind === 'choice' ? undefined : first(augment, 'case');
    if (stray) {
      problems.add(stray, `A case can be added only to a choice, not to the ${target.title}.`);
      return;
    }
    const status = statusWithin(target.status, augment);
    const added = this.collect(augment, { parent: target, module, status, depth });
    this.addConditions(augment, added, module, 'parent');
    if (target.module === module) return;
    for (const draft of added) draft.foreignAugment = augment;
  }

  private collect(block: Statement, site: Site): Draft[] {
    const { children } = site.parent;
    const { length } = children;
    this.addChildren(block, site);
    return children.slice(length);
  }

  private addConditions(
    block: Statement,
    drafts: readonly Draft[],
    module: LinkedModule,
    context: When['context'],
  ): void {
    const { expressions, features } = this.context;
    const statement = first(block, 'when');
    if (!statement && !first(block, 'if-feature')) return;
    const when = statement && expressions.when(statement, module, context);
    const ifFeatures = all(block, 'if-feature');
    for (const draft of drafts) {
      if (when) draft.whens = [when, ...draft.whens];
      if (ifFeatures.length === 0) continue;
      draft.ifFeatures = [...draft.ifFeatures, ...ifFeatures];
      // RFC 8040 8: in yang-data, if-feature is ignored.
      if (!features.allow(block) && draft.root.purpose !== 'yang-data') draft.absence = 'feature';
    }
  }

  /** Refuses an expansion that is too large before any of it is made. */
  private admit(grouping: Statement, user: Statement): boolean {
    this.used.add(grouping);
    const size = this.groupings.sizeOf(grouping);
    this.checkSize(user, this.size + (size ?? 0));
    return size !== undefined;
  }

  private spend(statement: Statement, { depth }: Site): void {
    this.checkSize(statement, ++this.size);
    if (depth < MAX_NESTING) return;
    const message = `Nodes and groupings are nested deeper than the limit of ${MAX_NESTING} levels.`;
    throw this.context.problems.refusal(statement, message);
  }

  private checkSize(statement: Statement, size: number): void {
    if (size <= MAX_SCHEMA_NODES) return;
    const message = `The schema expands to more than the limit of ${MAX_SCHEMA_NODES} nodes.`;
    throw this.context.problems.refusal(statement, message);
  }
}

/** An augment may extend what another adds, and that one's path is then the shorter. */
function byDepth(paths: readonly (NodeId | undefined)[]): NodeId[] {
  return paths.filter((path) => path !== undefined).sort((a, b) => a.steps.length - b.steps.length);
}
