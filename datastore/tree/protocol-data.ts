// A vendor's deviations, or its own copy of a module, may take away any part of what the agent
// tells about itself. The agent then tells what is left.
import { existsSync } from 'node:fs';
import type { DataPath } from '../../yang/data/path.js';
import type { Branch } from '../../yang/data/tree.js';
import { packagePath } from '../../yang/files/package-root.js';
import { readText } from '../../yang/files/read-text.js';
import { DEVICE_MODULES, SHIPPED_MODULES } from '../../yang/files/shipped-modules.js';
import { branchFromObject, branchOfWhatFits } from '../../yang/json/objects.js';
import type { BranchSchema, Schema } from '../../yang/schema/schema.js';
import { findNodesAlong } from './schema-path.js';

const PROTOCOL_MODULES = Object.keys(SHIPPED_MODULES).filter((name) => !(name in DEVICE_MODULES));
export const isProtocols = (module: string) => PROTOCOL_MODULES.includes(module);

const reshaped = new WeakMap<Schema, boolean>();

/** While the protocols' modules are as shipped, data that does not fit them is our own fault. */
function isReshaped(schema: Schema): boolean {
  const isAsShipped = (name: string) => {
    const module = schema.moduleNamed(name);
    const ours = packagePath('yang', 'modules', `${name}@${module?.revision}.yang`);
    return (
      module?.deviatedBy.every((other) => isProtocols(other.name)) &&
      existsSync(ours) &&
      // Vendors edit their copies and leave the date.
      readText(ours) === module.text
    );
  };
  const result = reshaped.get(schema) ?? !PROTOCOL_MODULES.every(isAsShipped);
  reshaped.set(schema, result);
  return result;
}

/** Whether a schema path is that of a protocol's node which the user's modules took away. */
export function isWithdrawn(schema: Schema, path: string): boolean {
  const module = path.slice(1, path.indexOf(':'));
  return isProtocols(module) && isReshaped(schema) && !findNodesAlong(schema, path);
}

/** `branchFromObject`, for state, events and output that the agent makes. */
export function reportedBranch(
  schema: Schema,
  node: BranchSchema,
  object: unknown,
  path?: DataPath,
): Branch {
  const mayNotFit = node.kind !== 'root' && isProtocols(node.module.name) && isReshaped(schema);
  return (mayNotFit ? branchOfWhatFits : branchFromObject)(schema, node, object, { path });
}
