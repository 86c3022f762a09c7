// `yangway/yang`, as it runs anywhere. In Node, node.ts takes its place.
export {
  compileModel,
  type CompileModelOptions,
  type ModelOptions,
  type ModuleText,
} from './compile-model.js';
export type { DataFormat, DocumentType, EditFormat } from './document/kinds.js';
export type { DataInput } from './document/source-file.js';
export type { Difference } from './document/write-changes.js';
export { type ErrorTag, YangError } from './error.js';
export type { JsonObject, JsonValue } from './json/cursor.js';
export type { JsonSchemaOptions } from './json-schema/model-schema.js';
export type {
  ConvertOptions,
  Model,
  ParseOptions,
  SampleOptions,
  ValidateOptions,
} from './model.js';
export { type Problem, problemsOf } from './problem.js';
export type { Interval, ModuleView, NodeView, SchemaView, TypeView } from './view/types.js';
