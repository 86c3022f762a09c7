import { jsonSchemaOf, type JsonSchemaOptions } from '../../../yang/json-schema/model-schema.js';
import { documentOf } from '../output.js';
import { printFromSchema, type PrintOptions } from './print-from-schema.js';

export interface JsonSchemaCommandOptions extends PrintOptions, JsonSchemaOptions {
  readonly subtree?: readonly string[];
}

export function jsonSchema(modules: readonly string[], options: JsonSchemaCommandOptions): void {
  const format = options.format === 'yaml' ? 'yaml' : 'json';
  printFromSchema(modules, options, (schema) =>
    documentOf(jsonSchemaOf(schema, { ...options, subtrees: options.subtree }), format),
  );
}
