import { generateTypes, type GenerateTypesOptions } from '../../../yang/codegen/generate-types.js';
import { printFromSchema, type PrintOptions } from './print-from-schema.js';

export interface TypesOptions extends PrintOptions, Pick<GenerateTypesOptions, 'only'> {
  readonly subtree?: readonly string[];
}

export function types(modules: readonly string[], options: TypesOptions): void {
  const { subtree: paths, only } = options;
  printFromSchema(modules, options, (schema) => generateTypes(schema, { paths, only }));
}
