// Puts the implemented modules' nodes into trees, with their augments and deviations.
import { locate } from '../syntax/problems.js';
import { all, type Block, splitName, type Statement } from '../syntax/statement.js';
import { deviate } from './amend.js';
import type { Context } from './context.js';
import { Draft, DraftRoot, isTyped, presentBelow } from './draft.js';
import { Expander } from './expander.js';
import { prefixResolver } from './expressions.js';
import { usesOfExtension } from './extensions.js';
import { modulesNamedIn, parseLeafrefPath } from './leafref.js';
import { findTarget, type NodeId, parseNodeId } from './node-id.js';
import { statusWithin } from './status.js';
import { bodyOf, type LinkedModule, unitOf, unitsOf } from './units.js';

export interface DraftTemplate {
  readonly kind: 'yang-data' | 'structure';
  readonly statement: Statement;
  readonly root: DraftRoot;
}

const AUGMENT_STRUCTURE = 'ietf-yang-structure-ext:augment-structure';
const MAY_HOLD_IDENTITY = new Set(['identityref', 'union', 'leafref']);

export class Assembly {
  readonly datastore = new DraftRoot('datastore');
  readonly templates: DraftTemplate[] = [];
  private readonly expander: Expander;
  private readonly leaves = new Set<Block>();

  /**
   * RFC 7950 5.6.5: a module whose nodes an implemented one augments, deviates or refers to with a
   * leafref is implemented too. So is one with an identity that is a default (9.10.2).
   */
  constructor(
    requested: readonly LinkedModule[],
    private readonly context: Context,
  ) {
    this.expander = new Expander(context);
    for (let batch = requested; batch.length > 0; batch = this.referencedModules()) {
      this.implement(this.withTargets(batch));
    }
  }

  get roots(): DraftRoot[] {
    return [this.datastore, ...this.templates.map(({ root }) => root)];
  }

  /** A tree that holds a grouping's nodes, unless it is already in one. */
  treeOfUnused(grouping: Statement): DraftRoot | undefined {
    if (this.expander.used.has(grouping)) return undefined;
    return this.wrap(grouping, new DraftRoot('grouping'));
  }

  /** The modules with those that they augment or deviate, which come first. */
  private withTargets(modules: readonly LinkedModule[], found: LinkedModule[] = []) {
    const { linker, problems } = this.context;
    for (const module of modules) {
      if (module.implemented) continue;
      module.implemented = true;
      const targets = [
        ...topLevel(module, 'augment'),
        ...topLevel(module, 'deviation'),
        ...usesOfExtension(module, AUGMENT_STRUCTURE, problems),
      ]
        .flatMap((statement) => parseNodeId(statement, problems)?.steps ?? [])
        .flatMap((step) => linker.principal(step.module.name) ?? []);
      this.withTargets(targets, found);
      found.push(module);
    }
    return found;
  }

  private implement(modules: readonly LinkedModule[]): void {
    const { expander, datastore } = this;
    const { problems } = this.context;
    for (const module of modules) {
      for (const { root } of unitsOf(module)) expander.expand(root, datastore);
      this.addTemplates(module);
    }
    expander.augment(
      modules.flatMap((module) => topLevel(module, 'augment')),
      () => datastore,
    );
    expander.augment(
      modules.flatMap((module) => usesOfExtension(module, AUGMENT_STRUCTURE, problems)),
      (path) => this.structureOf(path),
    );
    for (const module of modules) {
      for (const deviation of topLevel(module, 'deviation')) this.applyDeviation(deviation, module);
    }
  }

  private addTemplates(module: LinkedModule): void {
    const { problems } = this.context;
    for (const [kind, extension] of [
      ['yang-data', 'ietf-restconf:yang-data'],
      ['structure', 'ietf-yang-structure-ext:structure'],
    ] as const) {
      const names = new Map<string, Statement>();
      for (const statement of usesOfExtension(module, extension, problems)) {
        const name = statement.argument;
        const other = names.get(name);
        if (other)
          problems.add(statement, `The ${kind} "${name}" is already defined at ${locate(other)}.`);
        names.set(name, statement);
        const root = new DraftRoot(kind);
        if (kind === 'structure') this.wrap(statement, root);
        else this.expander.expand(statement, root);
        this.templates.push({ kind, statement, root });
      }
    }
  }

  /** Expands a block as if it were a container. */
  private wrap(block: Statement, root: DraftRoot): DraftRoot {
    const status = statusWithin('current', block);
    const container = new Draft(
      'container',
      block.argument,
      unitOf(block).module,
      block,
      root,
      status,
    );
    this.expander.expand(block, container);
    return root;
  }

  private structureOf({ steps: [top] }: NodeId): DraftRoot {
    const template = this.templates.find(
      ({ kind, statement }) =>
        kind === 'structure' &&
        statement.argument === top?.name &&
        unitOf(statement).module.name === top.module.name,
    );
    return template?.root ?? new DraftRoot('structure');
  }

  private applyDeviation(deviation: Statement, module: LinkedModule): void {
    const { problems } = this.context;
    const path = parseNodeId(deviation, problems);
    const target = path && findTarget(this.datastore, path, problems.bearable('statement'));
    if (!target) return;
    deviate(target, deviation, this.context);
    const { deviatedBy } = target.module;
    if (!deviatedBy.includes(module)) deviatedBy.push(module);
  }

  /** The modules, not yet implemented, of leafrefs' targets and of identities that are defaults. */
  private referencedModules(): LinkedModule[] {
    const { linker, specs } = this.context;
    const paths = new Set<Statement>();
    const defaults = new Set<Statement>();
    for (const leaf of this.newLeaves()) {
      const spec = specs.in(leaf);
      if (!spec) continue;
      for (const path of spec.paths) paths.add(path);
      if (!MAY_HOLD_IDENTITY.has(spec.kind)) continue;
      const own = all(leaf, 'default');
      for (const preset of own.length === 0 && spec.default ? [spec.default] : own)
        defaults.add(preset);
    }
    const targets = [...paths].flatMap((path) => parseLeafrefPath(path, this.context) ?? []);
    return [...targets.flatMap(modulesNamedIn), ...[...defaults].flatMap(moduleOfIdentity)]
      .flatMap((name) => linker.principal(name) ?? [])
      .filter((module) => !module.implemented);
  }

  /** The statements of leaves and leaf-lists, each only once however often it is used or asked for. */
  private newLeaves(): Block[] {
    const { size } = this.leaves;
    for (const root of this.roots) {
      for (const draft of presentBelow(root)) if (isTyped(draft)) this.leaves.add(draft.properties);
    }
    return [...this.leaves].slice(size);
  }
}

function moduleOfIdentity(preset: Statement): string[] {
  const { prefix, name } = splitName(preset.argument);
  const module = prefixResolver(preset)(prefix);
  return module?.identities.has(name) ? [module.name] : [];
}

function topLevel(module: LinkedModule, keyword: string): Statement[] {
  return bodyOf(module).filter((statement) => statement.keyword === keyword);
}
