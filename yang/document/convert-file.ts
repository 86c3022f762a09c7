import { Branch } from '../data/tree.js';
import type { Schema } from '../schema/schema.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import { AccessibleTree } from '../xpath/accessible-tree.js';
import { withDefaults } from '../xpath/with-defaults.js';
import { yamlOf } from '../yaml/write.js';
import type { DataFormat } from './kinds.js';
import { type FileTree, readSoundTree, type TreeOptions } from './read-file.js';
import { encodeBranch } from './resource.js';
import type { SourceFile } from './source-file.js';
import { writeInvocation } from './write-invocation.js';

export interface ConvertFileOptions extends TreeOptions {
  /** By default, XML for JSON, and JSON for the others. */
  readonly to?: DataFormat | undefined;
  readonly withDefaults?: boolean | undefined;
  readonly compact?: boolean | undefined;
}

const EMPTY_DATA = { name: 'config', module: 'ietf-netconf', namespace: NETCONF_NAMESPACE };

/**
 * The file's data in canonical form, without an envelope unless the XML would be empty. Values are
 * checked, constraints are not. A YangError is thrown before any piece is made.
 */
export function convertFile(
  schema: Schema,
  source: SourceFile,
  options: ConvertFileOptions,
): Generator<string, void> {
  const isJson = source.encoding === 'json' && !source.origin?.isYaml;
  const { to = isJson ? 'xml' : 'json', compact } = options;
  const tree = readSoundTree(schema, source, options);
  const body = options.withDefaults ? completed(schema, tree, options) : tree.body;
  return writeTree(schema, { ...tree, body }, to, compact);
}

export function writeTree(
  schema: Schema,
  tree: FileTree,
  format: DataFormat,
  compact = false,
): Generator<string, void> {
  if (format === 'yaml') return yamlOf(writeTree(schema, tree, 'json', true));
  const style = { encoding: format, pretty: !compact };
  if (tree.path.length > 0) return writeInvocation(schema, tree, style);
  const wrapper = format === 'xml' && tree.body.isEmpty ? EMPTY_DATA : undefined;
  return encodeBranch(schema, tree.body, { ...style, wrapper });
}

function completed(schema: Schema, { path, body }: FileTree, { type }: TreeOptions): Branch {
  if (path.length > 0) {
    const tree = new AccessibleTree(schema, new Branch(schema.root));
    return withDefaults(tree, tree.graft(body, path));
  }
  return withDefaults(
    new AccessibleTree(schema, body, { state: type === 'structure' || hasState(body) }),
  );
}

/** A file of configuration stays one: it gets no defaults of state. */
function hasState(branch: Branch): boolean {
  return branch.schema.dataChildren.some((node) => {
    if (branch.get(node) === undefined) return false;
    if (!node.config) return true;
    if (node.kind === 'container') return hasState(branch.get(node) as Branch);
    return node.kind === 'list' && [...(branch.get(node) ?? [])].some(hasState);
  });
}
