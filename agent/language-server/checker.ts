// All that needs the compiler. It runs in a thread, so that the other answers never wait for it.
import { type Diagnostic, messageOf, YangError } from '../../yang/error.js';
import { loadSchema } from '../../yang/files/load-schema.js';
import { loadWithShipped } from '../../yang/files/load-with-shipped.js';
import { listModules } from '../../yang/files/module-listing.js';
import { type Problem, problemOf } from '../../yang/problem.js';
import { Validator } from '../../yang/validation/validator.js';
import type { Completion } from './completion.js';
import { checkData, isDataOf, qualifiersIn, whyUnchecked } from './data/check.js';
import { completeData } from './data/completion.js';
import type { DataFormat } from './data/position.js';

export interface Settings {
  /** The editor's folders, and further ones for imports. */
  readonly roots: readonly string[];
  /** The files and folders whose modules describe data. */
  readonly modules: readonly string[];
  readonly withShipped?: boolean;
  readonly anchoredPatterns?: boolean;
}

export interface Task {
  readonly file: string;
  readonly text: string;
  /** The open modules, by file. */
  readonly unsaved: ReadonlyMap<string, string>;
  /** Rises when any module has changed. */
  readonly generation: number;
}

export type Verdict = Record<'errors' | 'warnings', Problem[]>;

export class Checker {
  private compiled: { generation: number; validator: Validator } | undefined;

  constructor(private readonly settings: Settings) {}

  /** A submodule is compiled with its `owner`. */
  module({ file, text, unsaved }: Task, owner?: string): Verdict {
    const { roots: searchPath, anchoredPatterns } = this.settings;
    const given = { sources: [{ file, text }], files: owner ? [owner] : [] };
    return verdictOf((onWarning) => {
      loadSchema({ ...given, searchPath, unsaved, anchoredPatterns, onWarning });
      return [];
    });
  }

  data(task: Task): Verdict {
    return verdictOf((warn) => {
      const validator = this.validatorOf(task);
      if (validator) return checkData(validator, task.file, task.text);
      const hint =
        qualifiersIn(task.text).length > 0 && whyUnchecked(this.compile(task).schema, task.text);
      if (hint) warn({ ...hint, position: { file: task.file, line: 1, column: 1 } });
      return [];
    });
  }

  complete(task: Task, format: DataFormat, offset: number): Completion | undefined {
    const before = task.text.slice(0, offset);
    const isNew = /^[\s{}<>"]*[\w.:-]*[\s{}<>"]*$/.test(task.text);
    const validator = isNew ? this.compile(task) : this.validatorOf(task);
    return validator && completeData(validator.schema, format, before);
  }

  private validatorOf(task: Task): Validator | undefined {
    const validator = qualifiersIn(task.text).length > 0 ? this.compile(task) : undefined;
    return validator && isDataOf(validator.schema, task.text) ? validator : undefined;
  }

  /** One broken module must not take the others' data with it, so this is lenient. */
  private compile({ generation, unsaved }: Task): Validator {
    if (this.compiled?.generation === generation) return this.compiled.validator;
    const { modules, roots, withShipped, anchoredPatterns } = this.settings;
    const { files, searchPath } = listModules(modules, { recursive: true, searchPath: roots });
    const load = (withShipped ?? files.length === 0) ? loadWithShipped : loadSchema;
    const validator = new Validator(
      load({ files, searchPath, unsaved, anchoredPatterns, lenient: true }),
    );
    this.compiled = { generation, validator };
    return validator;
  }
}

function verdictOf(check: (warn: (warning: Diagnostic) => void) => readonly Diagnostic[]): Verdict {
  const warnings: Problem[] = [];
  try {
    return { errors: check((each) => warnings.push(problemOf(each))).map(problemOf), warnings };
  } catch (error) {
    const unreadable = { tag: 'operation-failed', message: messageOf(error) } as const;
    return {
      errors: (error instanceof YangError ? error.diagnostics : [unreadable]).map(problemOf),
      warnings,
    };
  }
}
