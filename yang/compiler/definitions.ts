// Resolves the names of typedefs, groupings, identities, features and extensions (RFC 7950 5.5, 6.2.1).
import type { Module } from '../schema/schema.js';
import { didYouMean } from '../suggest.js';
import { locate, type Problems } from '../syntax/problems.js';
import { all, rootOf, splitName, type Statement } from '../syntax/statement.js';
import { checkStatus, declaredStatus } from './status.js';
import { bodyOf, type DefinitionKind, moduleOfPrefix, unitOf } from './units.js';

type Scope = Map<DefinitionKind, Map<string, Statement>>;

const KINDS: ReadonlySet<string> = new Set([
  'typedef',
  'grouping',
  'identity',
  'feature',
  'extension',
]);

const isKind = (keyword: string): keyword is DefinitionKind => KINDS.has(keyword);

export class Definitions {
  private readonly scopes = new Map<Statement | Module, Scope>();

  constructor(private readonly problems: Problems) {}

  /** The definitions at the top of a module and its submodules. */
  topLevel(module: Module, kind: DefinitionKind): ReadonlyMap<string, Statement> {
    return this.scopeOf(module).get(kind) ?? new Map();
  }

  /** What `reference` names where `user` stands. `alsoKnown` only feeds the suggestion. */
  resolve(
    kind: DefinitionKind,
    user: Statement,
    reference = user.argument,
    alsoKnown: Iterable<string> = [],
  ): Statement | undefined {
    const { prefix, name } = splitName(reference);
    const module = moduleOfPrefix(user, prefix, this.problems);
    if (!module) return undefined;
    const local = module === unitOf(user).module;
    const scopes = local ? this.scopesAround(user) : [this.scopeOf(module)];
    for (const scope of scopes) {
      const definition = scope.get(kind)?.get(name);
      if (!definition) continue;
      if (local) this.checkReference(user, definition);
      return definition;
    }
    const known = scopes.flatMap((scope) => [...(scope.get(kind)?.keys() ?? [])]);
    const noun = kind === 'typedef' ? 'type' : kind;
    const where = local ? '' : ` in the module "${module.name}"`;
    const message = `The ${noun} "${name}" is not defined${where}.`;
    const elsewhere = prefix === undefined ? this.importedAs(kind, name, user) : undefined;
    if (elsewhere === undefined) {
      this.problems.addUnknown(user, message, name, prefix ? known : [...known, ...alsoKnown]);
    } else {
      const details = { value: name, suggestion: elsewhere };
      this.problems.add(user, message + didYouMean(elsewhere), details);
    }
    return undefined;
  }

  /** A definition must not repeat a name, nor hide one of an enclosing scope. */
  checkUnique(definition: Statement): void {
    const { keyword, argument } = definition;
    if (!isKind(keyword)) return;
    for (const scope of this.scopesAround(definition)) {
      const other = scope.get(keyword)?.get(argument);
      if (!other || other === definition) continue;
      const message = `The ${keyword} "${argument}" is already defined at ${locate(other)}.`;
      this.problems.add(definition, message);
      return;
    }
  }

  /** The rules for a reference within one module. */
  private checkReference(user: Statement, definition: Statement): void {
    const { problems } = this;
    if (definition.keyword !== 'extension') {
      checkStatus(user, declaredStatus(user), definition, declaredStatus(definition), problems);
    }
    // RFC 6020 7.1.6. YANG 1.1 dropped the rule, and YANG 1 modules in use break it.
    const { root, version } = unitOf(user);
    const home = rootOf(definition);
    if (version !== '1' || root.keyword !== 'submodule' || home === root) return;
    if (all(root, 'include').some(({ argument }) => argument === home.argument)) return;
    const where = `"${definition.argument}" is defined in the ${home.keyword} "${home.argument}"`;
    problems.warnings.add(user, `${where}, but a YANG 1 submodule sees only what it includes.`);
  }

  /** The name with the prefix that its user forgot. */
  private importedAs(kind: DefinitionKind, name: string, user: Statement): string | undefined {
    for (const [prefix, module] of unitOf(user).prefixes) {
      if (module && this.topLevel(module, kind).has(name)) return `${prefix}:${name}`;
    }
    return undefined;
  }

  /** Innermost first. */
  private scopesAround(statement: Statement): Scope[] {
    const scopes: Scope[] = [];
    for (let block = statement.parent; block?.parent; block = block.parent) {
      scopes.push(this.scopeOf(block));
    }
    scopes.push(this.scopeOf(unitOf(statement).module));
    return scopes;
  }

  private scopeOf(owner: Statement | Module): Scope {
    let scope = this.scopes.get(owner);
    if (scope) return scope;
    this.scopes.set(owner, (scope = new Map() as Scope));
    for (const statement of 'keyword' in owner ? owner.children : bodyOf(owner)) {
      const { keyword, argument } = statement;
      if (!isKind(keyword)) continue;
      const names = scope.get(keyword) ?? new Map<string, Statement>();
      if (!names.has(argument)) names.set(argument, statement);
      scope.set(keyword, names);
    }
    return scope;
  }
}
