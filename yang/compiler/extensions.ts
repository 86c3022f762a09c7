// Uses of extensions (RFC 7950 7.19).
import type { ExtensionUse, Module } from '../schema/schema.js';
import { checkGrammar } from '../syntax/check-grammar.js';
import { EXTENSION_RULES } from '../syntax/grammar.js';
import type { Problems } from '../syntax/problems.js';
import { type Block, isExtension, splitName, type Statement } from '../syntax/statement.js';
import { bodyOf, unitOf } from './units.js';

type KnownExtension = keyof typeof EXTENSION_RULES;

export const MOUNT_POINT = 'ietf-yang-schema-mount:mount-point';

/** `module:name`, or undefined if the statement is not an extension. */
export function extensionNameOf(statement: Statement): string | undefined {
  const use = useOf(statement);
  return use && `${use.module}:${use.name}`;
}

export function extensionsIn(block: Block): ExtensionUse[] {
  return block.children.filter(isExtension).flatMap((statement) => useOf(statement) ?? []);
}

/** A module's top-level uses of an extension that we implement, with their grammar checked. */
export function usesOfExtension(module: Module, name: KnownExtension, problems: Problems) {
  // Their substatements are not bound to the version of the module that they stand in.
  return bodyOf(module).filter(
    (statement) =>
      extensionNameOf(statement) === name &&
      checkGrammar(statement, '1.1', problems, EXTENSION_RULES[name]),
  );
}

/** RFC 8528 9. */
export function checkMountPoint(use: Statement, problems: Problems): void {
  const { parent, position } = use;
  if (unitOf(use).version === '1') {
    problems.add(position, 'A mount point is not allowed in YANG 1. Add "yang-version 1.1;".');
  } else if (!parent || !['container', 'list', 'refine', 'deviate'].includes(parent.keyword)) {
    problems.add(position, 'Only a container or a list can be a mount point.');
  } else if (parent.children.find((child) => extensionNameOf(child) === MOUNT_POINT) !== use) {
    problems.add(position, `The ${parent.keyword} "${parent.argument}" is already a mount point.`);
  }
}

function useOf(statement: Statement): ExtensionUse | undefined {
  if (!isExtension(statement)) return undefined;
  const { prefix = '', name } = splitName(statement.keyword);
  const module = unitOf(statement).prefixes.get(prefix)?.name;
  const argument = statement.argumentPosition && statement.argument;
  return module === undefined ? undefined : { module, name, argument };
}
