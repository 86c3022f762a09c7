import { YangError } from '../../yang/error.js';
import { loadAgentSchema } from '../agent-schema.js';
import { openApiDocument, type OpenApiOptions } from '../openapi/document.js';
import { UsageError } from './exit-status.js';
import type { SchemaOptions } from './schema-options.js';

export interface OpenApiCommandOptions extends OpenApiOptions, SchemaOptions {
  readonly yang?: readonly string[];
}

export function openapi(options: OpenApiCommandOptions): void {
  const schema = loadAgentSchema({ ...options, searchPath: options.path });
  try {
    process.stdout.write(`${JSON.stringify(openApiDocument(schema, options), undefined, 2)}\n`);
  } catch (error) {
    // The modules are valid, so it is a path in the call that names no node.
    throw error instanceof YangError ? new UsageError(error.message) : error;
  }
}
