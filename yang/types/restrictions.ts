export interface Restriction {
  /** The argument as the module wrote it. */
  readonly text: string;
  readonly errorMessage?: string;
  readonly errorAppTag?: string;
}

/** A `range` or `length`. The bounds of a decimal64 are scaled by its fraction digits. */
export interface Bounds extends Restriction {
  readonly intervals: readonly { readonly min: bigint; readonly max: bigint }[];
}

export interface Pattern extends Restriction {
  readonly inverted: boolean;
  /** The typedef that states the pattern, without its module: what a message calls the value. */
  readonly typedef?: string;
  /** Whether the whole text matches, before `inverted` is applied. */
  readonly matches: (text: string) => boolean;
}

/** An enum with its value, or a bit with its position. Those that a feature disables are absent. */
export interface NamedNumber {
  readonly name: string;
  readonly value: number;
  readonly description?: string;
}
