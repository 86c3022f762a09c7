// What the console asks the agent before its first RESTCONF request.

/** `/console/login` */
export interface Login {
  readonly user: string;
  /** Of the YANG library: it changes with the modules. */
  readonly contentId: string;
  /** The top-level nodes in which the user may write something. Absent if no rule restricts them. */
  readonly writable?: readonly string[];
  /** A confirmed commit. The browser's clock may be wrong, so this has no time of day. */
  readonly pendingCommit?: { readonly user: string; readonly millisecondsLeft: number };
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
