// What the compiler knows of a module and of each file in it.
import type { AnnotationSchema, Identity, Module } from '../schema/schema.js';
import type { Problems } from '../syntax/problems.js';
import { rootOf, type Statement, type YangVersion } from '../syntax/statement.js';
import type { ModuleSource } from './sources.js';

export type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

export type DefinitionKind = 'typedef' | 'grouping' | 'identity' | 'feature' | 'extension';

/** One file: a module or a submodule. */
export interface Unit {
  readonly root: Statement;
  readonly source: ModuleSource;
  readonly version: YangVersion;
  readonly module: LinkedModule;
  /** Its own and those of its imports. An import that failed stands for nothing. */
  readonly prefixes: Map<string, LinkedModule | undefined>;
}

/** A module with its submodules, and the public `Module` that the passes fill in. */
export interface LinkedModule extends Mutable<Module> {
  readonly features: Map<string, boolean>;
  readonly identities: Map<string, Identity>;
  readonly annotations: Map<string, AnnotationSchema>;
  readonly deviatedBy: Module[];
}

const UNIT_OF_ROOT = new WeakMap<Statement, Unit>();
const UNITS_OF_MODULE = new WeakMap<Module, Unit[]>();

export function registerUnit(unit: Unit): void {
  UNIT_OF_ROOT.set(unit.root, unit);
  UNITS_OF_MODULE.set(unit.module, [...unitsOf(unit.module), unit]);
}

/** The compiled schema keeps its modules, and must not keep their statements through them. */
export function releaseUnits(module: Module): void {
  UNITS_OF_MODULE.delete(module);
}

/** The module's own file, then its submodules. */
export function unitsOf(module: Module): readonly Unit[] {
  return UNITS_OF_MODULE.get(module) ?? [];
}

/** The file that a statement is written in. */
export function unitOf(statement: Statement): Unit {
  const unit = UNIT_OF_ROOT.get(rootOf(statement));
  if (!unit) throw new Error(`The statement "${statement.keyword}" is in no linked module.`);
  return unit;
}

/** The top-level statements of a module and its submodules. */
export function bodyOf(module: Module): Statement[] {
  return unitsOf(module).flatMap((unit) => unit.root.children);
}

/** What a prefix stands for where `statement` is written; without one, that module itself. */
export function moduleOfPrefix(
  statement: Statement,
  prefix: string | undefined,
  problems: Problems,
): LinkedModule | undefined {
  const { module, prefixes } = unitOf(statement);
  if (prefix === undefined) return module;
  if (!prefixes.has(prefix)) {
    const message = `The prefix "${prefix}" is not defined: no import declares it.`;
    problems.addUnknown(statement, message, prefix, prefixes.keys());
  }
  return prefixes.get(prefix);
}
