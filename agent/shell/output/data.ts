import { type DataPath, findAt, type PathPattern } from '../../../yang/data/path.js';
import { Branch } from '../../../yang/data/tree.js';
import type { DataSchema } from '../../../yang/schema/schema.js';
import type { Device } from '../device/device.js';
import { isOpen } from '../language/paths.js';
import { jsonOf, xmlOf, yamlLinesOf } from './documents.js';
import type { Lines } from './line.js';
import { listTables } from './list-tables.js';
import { setLinesOf, treeOf, treeOfNode } from './statements.js';
import { layOutAll } from './table.js';

export const DATA_FORMATS = ['tree', 'table', 'set', 'json', 'yaml', 'xml'] as const;

export type FormatName = (typeof DATA_FORMATS)[number] | 'compare';

export interface Format {
  readonly name: FormatName;
  /** For a table. None means all. */
  readonly columns?: readonly string[];
}

/** `root` holds only what `path` names. A tree starts at the path, and the other forms at the top. */
export async function formatData(
  device: Device,
  root: Branch,
  path: PathPattern,
  format?: Format,
): Promise<Lines> {
  const { schema } = device;
  switch (format?.name) {
    case 'set':
      return setLinesOf(schema, root);
    case 'json':
      return jsonOf(schema, root);
    case 'yaml':
      return yamlLinesOf(schema, root);
    case 'xml':
      return xmlOf(schema, root);
    case 'table': {
      const tables = await device.work(
        listTables(schema, root, path, format.columns ?? [], device.memory),
      );
      return device.work(layOutAll(tables));
    }
    default: {
      const open = path.findIndex(isOpen);
      const start = (open < 0 ? path : path.slice(0, open)) as DataPath;
      const child = findAt(root, start);
      if (child === undefined) return [];
      const content =
        child instanceof Branch &&
        child.slots.some((slot, at) => slot !== undefined && at >= child.keyValues.length);
      const node = start.at(-1)?.node as DataSchema | undefined;
      return content || !node ? treeOf(schema, child as Branch) : treeOfNode(schema, node, child);
    }
  }
}
