/** The text of a module or submodule. */
export interface ModuleSource {
  readonly text: string;
  /** What diagnostics call it. */
  readonly file?: string;
}

/** Somewhere to look for modules, such as a folder. */
export interface ModulePlace {
  /** For the message that says where a missing module was sought. */
  readonly label: string;
  /** Every revision that it has of a module or submodule. */
  sourcesOf(name: string): readonly ModuleSource[];
  names(): Iterable<string>;
}

/** The places to try, in order, for what `importer` imports or, without it, for a named module. */
export type ModuleSearch = (importer?: ModuleSource) => readonly ModulePlace[];
