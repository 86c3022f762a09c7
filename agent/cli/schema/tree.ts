import { formatTree, type TreeOptions } from '../../../yang/tree/format-tree.js';
import { printFromSchema, type PrintOptions } from './print-from-schema.js';

export type TreeCommandOptions = PrintOptions & TreeOptions;

export function tree(modules: readonly string[], options: TreeCommandOptions): void {
  printFromSchema(modules, options, (schema) => formatTree(schema, options));
}
