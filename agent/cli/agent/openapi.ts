import { loadAgentSchema } from '../../lifecycle/agent-schema.js';
import { openApiDocument, type OpenApiOptions } from '../../openapi/document.js';
import { blamingTheCall } from '../exit-status.js';
import { documentOf } from '../output.js';
import type { SchemaOptions } from '../schema-options.js';

export interface OpenApiCommandOptions extends OpenApiOptions, SchemaOptions {
  readonly yang?: readonly string[];
  readonly format: 'json' | 'yaml';
}

export function openapi(options: OpenApiCommandOptions): void {
  const schema = loadAgentSchema({ ...options, searchPath: options.path });
  const document = blamingTheCall(() => openApiDocument(schema, options));
  process.stdout.write(documentOf(document, options.format));
}
