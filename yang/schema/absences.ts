// Why a node that a module defines is not in the schema, for the message about data that has it.
import type { BranchSchema, Module } from './schema.js';

const CAUSES = new WeakMap<BranchSchema, Map<string, string>>();

export function noteAbsence(parent: BranchSchema, module: Module, name: string, cause: string) {
  const causes = CAUSES.get(parent) ?? new Map<string, string>();
  CAUSES.set(parent, causes.set(`${module.name}:${name}`, cause));
}

/** A clause, such as `the feature "f" is off`. */
export const causeOfAbsence = (parent: BranchSchema, module: Module, name: string) =>
  CAUSES.get(parent)?.get(`${module.name}:${name}`);
