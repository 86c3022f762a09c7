/** The text of a module or submodule. */
export interface ModuleSource {
  readonly text: string;
  /** What diagnostics call it. */
  readonly file?: string;
}

/** A source that is read only if it is needed. */
export interface Candidate {
  /** The revision that its file name claims. */
  readonly revision?: string;
  read(): ModuleSource;
}

/** Somewhere to look for modules, such as a folder. */
export interface ModulePlace {
  /** For the message that says where a missing module was sought. */
  readonly label: string;
  /** A place is tried only if none of a lower rank has the module. 0 when absent. */
  readonly rank?: number;
  /** Every revision that it has of a module or submodule. */
  candidatesFor(name: string): readonly Candidate[];
  names(): Iterable<string>;
}

/**
 * The places for what `importer` imports or, without it, for a named module. Among places of one
 * rank the newest revision is taken; of equal ones, that in the first place.
 */
export type ModuleSearch = (importer?: ModuleSource) => readonly ModulePlace[];
