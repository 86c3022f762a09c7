// Follows imports and includes (RFC 7950 5.1, 7.1.5, 7.1.6, 7.2, 12).
import { checkGrammar } from '../syntax/check-grammar.js';
import { MAX_CHAIN } from '../syntax/limits.js';
import { parseYang } from '../syntax/parse.js';
import { locate, type Problems } from '../syntax/problems.js';
import {
  all,
  argumentOf,
  first,
  revisionOf,
  type Statement,
  versionOf,
} from '../syntax/statement.js';
import { checkFileName, Library, newest, type ParsedSource, type Wanted } from './library.js';
import type { ModuleSearch, ModuleSource } from './sources.js';
import { type LinkedModule, registerUnit, type Unit, unitsOf } from './units.js';

export class Linker {
  /** Each after those that it imports. */
  readonly modules: LinkedModule[] = [];
  private readonly library: Library;
  private readonly revisions = new Map<string, LinkedModule[]>();
  private readonly requested = new Map<string, ParsedSource>();
  private readonly linkedRoots = new Set<Statement>();
  /** The imports and includes that are being followed. */
  private readonly trail: Unit[] = [];

  constructor(
    search: ModuleSearch,
    private readonly problems: Problems,
  ) {
    this.library = new Library(search, problems);
  }

  /** Links the modules to implement and all that they need. A submodule stands for its module. */
  link(sources: readonly ModuleSource[], names: readonly string[]): LinkedModule[] {
    const given = sources.flatMap((source) => this.library.add(source) ?? []);
    for (const parsed of given) this.request(this.moduleOf(parsed));
    for (const reference of names) {
      const [name = '', revision] = reference.split('@');
      this.request(this.library.find({ keyword: 'module', name, revision }));
    }
    const modules = [...this.requested.values()].map((parsed) => this.load(parsed));
    for (const module of modules) module.requested = true;
    for (const parsed of given) this.checkIncluded(parsed);
    for (const parsed of given) checkFileName(parsed, this.problems.warnings);
    this.checkNamespaces();
    return modules;
  }

  /** The revision that is or would be implemented: the requested one, otherwise the newest. */
  principal(name: string): LinkedModule | undefined {
    const revisions = this.revisions.get(name) ?? [];
    const requested = this.requested.get(name);
    if (!requested) return newest(revisions);
    return revisions.find((module) => module.revision === requested.revision);
  }

  private moduleOf(parsed: ParsedSource): ParsedSource | undefined {
    if (parsed.root.keyword === 'module') return parsed;
    const statement = first(parsed.root, 'belongs-to');
    if (!statement) checkGrammar(parsed.root, versionOf(parsed.root), this.problems);
    return statement && this.find('module', statement, parsed.source);
  }

  private request(parsed: ParsedSource | undefined): void {
    if (!parsed) return;
    const name = parsed.root.argument;
    const earlier = this.requested.get(name);
    if (!earlier) this.requested.set(name, parsed);
    else if (earlier.source.text !== parsed.source.text) {
      const clash = `The module "${name}" is also given at ${locate(earlier.root)}`;
      this.problems.add(parsed.root, `${clash}, and only one revision can be implemented.`);
    }
  }

  private find(keyword: Wanted['keyword'], statement: Statement, importer: ModuleSource) {
    const name = statement.argument;
    const revision = argumentOf(statement, 'revision-date');
    const requested = keyword === 'module' ? this.requested.get(name) : undefined;
    if (requested && (revision ?? requested.revision) === requested.revision) return requested;
    return this.library.find({ keyword, name, revision, statement, importer });
  }

  private load({ source, root, revision }: ParsedSource): LinkedModule {
    const revisions = this.revisions.get(root.argument) ?? [];
    const loaded = revisions.find((module) => module.revision === revision);
    if (loaded) return loaded;
    const module: LinkedModule = {
      name: root.argument,
      revision,
      text: source.text,
      namespace: argumentOf(root, 'namespace') ?? '',
      prefix: argumentOf(root, 'prefix') ?? '',
      yangVersion: versionOf(root),
      description: argumentOf(root, 'description'),
      implemented: false,
      requested: false,
      features: new Map(),
      identities: new Map(),
      annotations: new Map(),
      submodules: [],
      imports: [],
      deviatedBy: [],
    };
    this.revisions.set(module.name, [...revisions, module]);
    this.addUnit(module, source, root);
    module.submodules = unitsOf(module)
      .slice(1)
      .map((unit) => ({
        name: unit.root.argument,
        revision: revisionOf(unit.root),
        text: unit.source.text,
      }));
    const prefixed = new Set(unitsOf(module).flatMap(({ prefixes }) => [...prefixes.values()]));
    module.imports = [...prefixed].flatMap((other) => (other && other !== module ? other : []));
    this.modules.push(module);
    return module;
  }

  private addUnit(module: LinkedModule, source: ModuleSource, root: Statement): void {
    if (this.trail.length >= MAX_CHAIN) {
      const message = `Imports and includes are nested deeper than the limit of ${MAX_CHAIN}.`;
      throw this.problems.refusal(root, message);
    }
    const version = versionOf(root);
    if (!checkGrammar(root, version, this.problems)) root.children = [];
    const unit: Unit = { root, source, version, module, prefixes: new Map() };
    const prefix = argumentOf(first(root, 'belongs-to') ?? root, 'prefix');
    if (prefix !== undefined) unit.prefixes.set(prefix, module);
    registerUnit(unit);
    this.linkedRoots.add(root);
    this.trail.push(unit);
    for (const statement of all(root, 'import')) this.import(unit, statement);
    for (const statement of all(root, 'include')) this.include(unit, statement);
    this.trail.pop();
  }

  private import(unit: Unit, statement: Statement): void {
    const found = this.closesCircle(statement)
      ? undefined
      : this.find('module', statement, unit.source);
    const module = found && this.load(found);
    const revision = first(statement, 'revision-date');
    if (revision && unit.version === '1' && module?.yangVersion === '1.1') {
      const message = `A YANG 1 module cannot import the YANG 1.1 module "${module.name}" by revision.`;
      this.problems.bearable('statement').add(revision, message);
    }
    const prefix = first(statement, 'prefix');
    if (!prefix) return;
    if (!unit.prefixes.has(prefix.argument)) unit.prefixes.set(prefix.argument, module);
    else this.problems.add(prefix, `The prefix "${prefix.argument}" is already in use.`);
  }

  private include(unit: Unit, statement: Statement): void {
    const { module } = unit;
    const name = statement.argument;
    if (unit.version === '1' && this.closesCircle(statement)) return;
    const units = unitsOf(module);
    const included = units.slice(1).find(({ root }) => root.argument === name);
    const inModule = units[0]?.root.children.find(
      (child) => child.keyword === 'include' && child.argument === name,
    );
    if (!inModule && unit.version === '1.1') {
      const message = `In YANG 1.1 the module "${module.name}" must itself include "${name}".`;
      this.problems.add(statement, message);
    }
    const revision = argumentOf(statement, 'revision-date');
    if (included) {
      if (revision === undefined || revision === revisionOf(included.root)) return;
      this.problems.add(statement, `Another revision of "${name}" is already included.`);
      return;
    }
    const found = this.find(
      'submodule',
      revision ? statement : (inModule ?? statement),
      unit.source,
    );
    if (!found || !this.belongs(found.root, module, statement)) return;
    // Two revisions of a module may share a submodule, whose names then resolve differently.
    const root = this.linkedRoots.has(found.root)
      ? parseYang(found.source, this.problems)
      : found.root;
    if (root) this.addUnit(module, found.source, root);
  }

  private belongs(submodule: Statement, module: LinkedModule, include: Statement): boolean {
    const subject = `The submodule "${submodule.argument}"`;
    const owner = argumentOf(submodule, 'belongs-to') ?? module.name;
    if (owner !== module.name) {
      this.problems.add(include, `${subject} belongs to "${owner}", not to "${module.name}".`);
    } else if (versionOf(submodule) !== module.yangVersion) {
      const versions = `is YANG ${versionOf(submodule)} and its module is YANG ${module.yangVersion}`;
      this.problems.add(include, `${subject} ${versions}: they must be the same.`);
    }
    return owner === module.name;
  }

  private closesCircle(statement: Statement): boolean {
    const names = this.trail.map((unit) => unit.root.argument);
    const start = names.indexOf(statement.argument);
    if (start < 0) return false;
    const circle = [...names.slice(start), statement.argument].join(' -> ');
    this.problems.add(statement, `This ${statement.keyword} is circular: ${circle}.`);
    return true;
  }

  private checkIncluded({ root }: ParsedSource): void {
    const owner = first(root, 'belongs-to');
    const module = owner && this.principal(owner.argument);
    if (root.keyword !== 'submodule' || !module || this.linkedRoots.has(root)) return;
    this.problems
      .bearable('statement')
      .add(owner, `The module "${module.name}" does not include this submodule.`);
  }

  private checkNamespaces(): void {
    const owners = new Map<string, string>();
    for (const module of this.modules) {
      const owner = owners.get(module.namespace) ?? module.name;
      owners.set(module.namespace, owner);
      const root = unitsOf(module)[0]?.root;
      const statement = root && first(root, 'namespace');
      if (!statement || owner === module.name) continue;
      this.problems.add(statement, `The module "${owner}" already has this namespace.`);
    }
  }
}
