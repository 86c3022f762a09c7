// Checks every statement of an implemented module where it is written, whether or not it is used.
import type { Schema } from '../schema/schema.js';
import { EXTENSION_RULES } from '../syntax/grammar.js';
import { argumentOf, first, isExtension, type Statement } from '../syntax/statement.js';
import type { Assembly } from './assemble.js';
import type { Context } from './context.js';
import { defaultsOf, parseDefault } from './defaults.js';
import { presentBelow } from './draft.js';
import { checkMountPoint, extensionNameOf, MOUNT_POINT } from './extensions.js';
import { parseLeafrefPath } from './leafref.js';
import { checkTree } from './node-rules.js';
import { typeOfSpec } from './type-of-spec.js';
import { BUILT_IN_TYPES } from './type-specs.js';

export class StatementChecker {
  constructor(
    private readonly assembly: Assembly,
    private readonly schema: Schema,
    private readonly context: Context,
  ) {}

  checkWithin(block: Statement): void {
    for (const statement of block.children) {
      if (isExtension(statement)) this.checkExtension(statement);
      else {
        this.check(statement);
        this.checkWithin(statement);
      }
    }
  }

  private check(statement: Statement): void {
    const { definitions, expressions, features, specs } = this.context;
    definitions.checkUnique(statement);
    switch (statement.keyword) {
      case 'typedef':
        this.checkTypedef(statement);
        break;
      case 'grouping':
        this.checkUnusedGrouping(statement);
        break;
      case 'type':
        specs.of(statement);
        break;
      case 'path':
        parseLeafrefPath(statement, this.context);
        break;
      case 'if-feature':
        features.holds(statement);
        break;
      case 'must':
      case 'when':
        expressions.parse(statement);
    }
  }

  private checkTypedef(typedef: Statement): void {
    const { problems, specs } = this.context;
    if (BUILT_IN_TYPES.has(typedef.argument)) {
      problems.add(
        typedef,
        `A typedef cannot have the name of the built-in type ${typedef.argument}.`,
      );
    }
    const spec = specs.of(typedef);
    const type = spec?.default && typeOfSpec(spec);
    if (!spec?.default || !type) return;
    const inheritor = spec.default.parent === typedef ? undefined : first(typedef, 'type');
    parseDefault(spec.default, type, this.schema, problems, inheritor);
  }

  /** All but its leafrefs, which have no target until it is used. */
  private checkUnusedGrouping(grouping: Statement): void {
    const root = this.assembly.treeOfUnused(grouping);
    if (!root) return;
    checkTree(root, this.context);
    for (const draft of presentBelow(root)) {
      const spec = this.context.specs.in(draft.properties);
      const type = spec && typeOfSpec(spec);
      if (type) defaultsOf(draft, type, this.schema, this.context);
    }
  }

  /** What is inside an extension that we do not implement is that extension's business. */
  private checkExtension(use: Statement): void {
    const { definitions } = this.context;
    const problems = this.context.problems.bearable('statement');
    const { keyword, position, argumentPosition, parent } = use;
    const definition = definitions.resolve(
      'extension',
      { ...use, argumentPosition: position },
      keyword,
    );
    if (!definition) return;
    const parameter = argumentOf(definition, 'argument');
    if (parameter !== undefined && !argumentPosition) {
      problems.add(use, `The extension "${keyword}" needs an argument: its ${parameter}.`);
    } else if (parameter === undefined && argumentPosition) {
      problems.add(use, `The extension "${keyword}" takes no argument.`);
    }
    const name = extensionNameOf(use) ?? '';
    if (name === MOUNT_POINT) checkMountPoint(use, problems);
    if (!Object.hasOwn(EXTENSION_RULES, name)) return;
    if (!parent?.parent) this.checkWithin(use);
    // RFC 8040 8: yang-data is ignored anywhere else.
    else if (name !== 'ietf-restconf:yang-data') {
      problems.add(position, `"${keyword}" is allowed only at the top level of a module.`);
    }
  }
}
