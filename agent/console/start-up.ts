// What the console asks the agent before its first RESTCONF request.

/** `/console/login` */
export interface Login {
  readonly user: string;
  /** Of the YANG library: it changes with the modules. */
  readonly contentId: string;
}

/** `/console/modules`: the YANG library and every text below `/restconf/yang`, in one reply. */
export interface ModuleSet {
  readonly anchoredPatterns: boolean;
  readonly lenient?: boolean;
  readonly modules: readonly {
    readonly name: string;
    readonly text: string;
    readonly implemented: boolean;
    readonly features: readonly string[];
    /** As indexes of `modules`, which may hold several revisions of one. */
    readonly imports: readonly number[];
    readonly submodules: readonly { readonly name: string; readonly text: string }[];
  }[];
  /** RFC 8528. `point` is the schema path of the mount point. */
  readonly mounts?: readonly {
    readonly point: string;
    readonly label: string;
    readonly config: boolean;
    readonly mounted: ModuleSet;
  }[];
}
