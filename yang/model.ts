import { type ChecksOf, FLAG, oneOf, optionsOf, TEXT, TEXTS, warn } from './arguments/checks.js';
import { requireData } from './arguments/require-data.js';
import { joinPieces } from './codec/print.js';
import { generateTypes } from './codegen/generate-types.js';
import type { Branch } from './data/tree.js';
import { parseOperationPath } from './document/api-path.js';
import { checkFile } from './document/check-file.js';
import { convertFile, writeTree } from './document/convert-file.js';
import {
  DATA_FORMATS,
  type DataFormat,
  DOCUMENT_TYPES,
  type DocumentType,
  EDIT_FORMATS,
  type EditFormat,
  type TreeType,
} from './document/kinds.js';
import { readDatastore, readEdits } from './document/read-file.js';
import { encodeBranch } from './document/resource.js';
import { type DataInput, isPlainData, sourceFileOf } from './document/source-file.js';
import {
  changesBetween,
  type Difference,
  differenceOf,
  writeChanges,
} from './document/write-changes.js';
import { applyEdits } from './edit/apply.js';
import { type Diagnostic, throwIfAny, YangError } from './error.js';
import type { JsonObject } from './json/cursor.js';
import { parseExactly } from './json/parse-exactly.js';
import { jsonSchemaOf, type JsonSchemaOptions } from './json-schema/model-schema.js';
import { type Problem, problemOf, problemsOf } from './problem.js';
import { sampleOf, type SampleScope } from './sample/sample.js';
import type { Schema } from './schema/schema.js';
import { formatTree } from './tree/format-tree.js';
import { Validator } from './validation/validator.js';
import { schemaView } from './view/schema-view.js';
import type { SchemaView } from './view/types.js';

export interface InputOptions<Type extends DocumentType = TreeType> {
  /** What the data is. */
  readonly type?: Type;
  /** What problems call the input. */
  readonly file?: string;
  /** The RPC or action of an `<rpc-reply>`, `input` or `output`, such as `/example:ping`. */
  readonly operation?: string;
}

export interface ValidateOptions<
  Type extends DocumentType = DocumentType,
> extends InputOptions<Type> {
  /** The data that an edit changes, or that an operation or a notification may refer to. */
  readonly datastore?: DataInput;
  /** Checks names and values but no constraints, as for the reply to a filtered request. */
  readonly partial?: boolean;
}

export interface ParseOptions extends ValidateOptions<TreeType> {
  /** Adds the default values that are in use. */
  readonly withDefaults?: boolean;
}

export interface ConvertOptions extends InputOptions {
  /** By default, XML for JSON, and JSON for the others. */
  readonly to?: DataFormat;
  readonly withDefaults?: boolean;
  /** Leaves out line breaks and indentation. */
  readonly compact?: boolean;
}

export interface SampleOptions extends SampleScope {
  /** By default, JSON. */
  readonly to?: DataFormat;
}

/** One set for all methods, so that a program can pass the same options to each. */
const checkOptions = optionsOf({
  type: oneOf(DOCUMENT_TYPES),
  file: TEXT,
  operation: TEXT,
  // It is data, whose faults are problems.
  datastore: () => undefined,
  partial: FLAG,
  withDefaults: FLAG,
  to: oneOf(DATA_FORMATS),
  compact: FLAG,
} satisfies ChecksOf<ParseOptions & ConvertOptions>);

const checkSampleOptions = optionsOf({
  subtree: TEXT,
  state: FLAG,
  minimal: FLAG,
  to: oneOf(DATA_FORMATS),
} satisfies ChecksOf<SampleOptions>);

const checkJsonSchemaOptions = optionsOf({
  subtrees: TEXTS,
  state: FLAG,
  partial: FLAG,
} satisfies ChecksOf<JsonSchemaOptions>);

/** Compiled modules, and what can be done with their data. Bad data throws a `YangError`. */
export class Model {
  readonly #schema: Schema;
  readonly #validator: Validator;
  #view: SchemaView | undefined;
  /** What is probably a mistake in the modules that were asked for, but leaves them valid. */
  readonly warnings: readonly Problem[];

  constructor(schema: Schema, warnings: readonly Diagnostic[] = []) {
    this.warnings = warnings.map(problemOf);
    this.#schema = schema;
    this.#validator = new Validator(schema);
  }

  /** The modules, nodes and types, to walk. */
  get schema(): SchemaView {
    return (this.#view ??= schemaView(this.#schema));
  }

  /** Every problem of the input, which is configuration unless `type` differs. Bad data does not throw. */
  validate(input: DataInput, options: ValidateOptions = {}): Problem[] {
    checkOptions(options, 'validate: options');
    try {
      return this.#check(input, options).map(problemOf);
    } catch (error) {
      return problemsOf(error);
    }
  }

  /** Validates the input, and gives its canonical RFC 7951 form. `yangway types` declares `Data`. */
  parse<Data = JsonObject>(input: DataInput, options: ParseOptions = {}): Data {
    checkOptions(options, 'parse: options');
    throwIfAny(this.#check(input, options));
    const settings = { type: 'config', ...options, to: 'json', compact: true } as const;
    return parseExactly(this.#convert(input, settings)) as Data;
  }

  /** The input as canonical XML, JSON or YAML. Values are checked, constraints are not. */
  convert(input: DataInput, options: ConvertOptions = {}): string {
    checkOptions(options, 'convert: options');
    return this.#convert(input, options);
  }

  /** What differs between two data trees, in an order in which it can be applied. */
  diff(before: DataInput, after: DataInput): Difference[] {
    requireData({ before, after }, 'diff');
    return Array.from(this.#changes(before, after, 'state'), differenceOf);
  }

  /** The edit that turns one configuration into the other. */
  createEdit(before: DataInput, after: DataInput, format: EditFormat = 'edit-config'): string {
    oneOf(EDIT_FORMATS)(format, 'createEdit: the format');
    requireData({ before, after }, 'createEdit');
    const changes = [...this.#changes(before, after, 'edit')];
    // It is what spreading a Promise leaves.
    if (changes.length > 0 && isPlainData(after) && Object.keys(after).length === 0) {
      warn(
        `createEdit: "after" is an empty object, so the edit deletes the whole configuration. Is an "await" missing? If it is meant so, pass the text '{}'.`,
      );
    }
    return joinPieces(writeChanges(this.#schema, changes, format));
  }

  /** The configuration after an `<edit-config>` or a YANG Patch. Throws unless that is valid. */
  applyEdit<Data = JsonObject>(configuration: DataInput, edit: DataInput): Data {
    requireData({ configuration, edit }, 'applyEdit');
    const before = this.#tree(configuration, 'edit');
    const edits = reading(edit, () => readEdits(this.#schema, sourceFileOf(edit)));
    const after = this.#validator.settle(before, applyEdits(before, edits), edits);
    throwIfAny(this.#validator.validate(after));
    return parseExactly(
      joinPieces(encodeBranch(this.#schema, after, { encoding: 'json' })),
    ) as Data;
  }

  /** The tree diagram (RFC 8340). */
  tree(): string {
    return formatTree(this.#schema);
  }

  /** TypeScript declarations for the data. */
  types(): string {
    return generateTypes(this.#schema, { only: 'data' });
  }

  /** A document with made-up values. It is valid unless no way was found to meet a constraint. */
  sample(options: SampleOptions = {}): string {
    checkSampleOptions(options, 'sample: options');
    return joinPieces(
      writeTree(this.#schema, sampleOf(this.#schema, options), options.to ?? 'json'),
    );
  }

  /** A JSON Schema (draft 7) of the data as RFC 7951 has it. */
  jsonSchema(options: JsonSchemaOptions = {}): JsonObject {
    checkJsonSchemaOptions(options, 'jsonSchema: options');
    return jsonSchemaOf(this.#schema, options) as JsonObject;
  }

  #check(input: DataInput, options: ValidateOptions): Diagnostic[] {
    const { type = 'config', file, partial } = options;
    const datastore =
      options.datastore === undefined ? undefined : this.#tree(options.datastore, type);
    const settings = { type, partial, datastore, operation: this.#operation(options) };
    const faults = checkFile(this.#validator, sourceFileOf(input, file), settings);
    return isPlainData(input) ? faults.map(withoutPosition) : faults;
  }

  #convert(input: DataInput, options: ConvertOptions): string {
    const settings = {
      ...options,
      type: options.type ?? 'state',
      operation: this.#operation(options),
    };
    return reading(input, () =>
      joinPieces(convertFile(this.#schema, sourceFileOf(input, options.file), settings)),
    );
  }

  #changes(before: DataInput, after: DataInput, use: DocumentType) {
    return changesBetween(this.#schema, this.#tree(before, use), this.#tree(after, use));
  }

  #tree(input: DataInput, use: DocumentType): Branch {
    return reading(input, () => readDatastore(this.#schema, sourceFileOf(input), use));
  }

  #operation({ operation }: InputOptions<DocumentType>) {
    return operation === undefined ? undefined : parseOperationPath(this.#schema, operation);
  }
}

const withoutPosition = (fault: Diagnostic): Diagnostic => ({ ...fault, position: undefined });

/** Plain objects are read as their text, in which a position would tell the caller nothing. */
function reading<T>(input: DataInput, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof YangError && isPlainData(input)) {
      throwIfAny(error.diagnostics.map(withoutPosition));
    }
    throw error;
  }
}
