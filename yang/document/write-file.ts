import type { Schema } from '../schema/schema.js';
import { NETCONF_NAMESPACE } from '../xml/namespaces.js';
import type { FileTree } from './read-file.js';
import { encodeBranch, type EncodeOptions } from './resource.js';
import { writeInvocation } from './write-invocation.js';

const EMPTY_DATA = { name: 'config', module: 'ietf-netconf', namespace: NETCONF_NAMESPACE };

/** What `readTree` reads back. It has no envelope, unless the XML would be empty without one. */
export function writeTree(
  schema: Schema,
  tree: FileTree,
  options: EncodeOptions,
): Generator<string, void> {
  if (tree.path.length > 0) return writeInvocation(schema, tree, options);
  const wrapper = options.encoding === 'xml' && tree.body.isEmpty ? EMPTY_DATA : undefined;
  return encodeBranch(schema, tree.body, { ...options, wrapper });
}
