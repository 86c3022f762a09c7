export interface Choice {
  readonly kind: 'keyword' | 'name' | 'value';
  readonly label: string;
  /** What is inserted, where that is more than the label. */
  readonly text?: string;
  readonly detail?: string;
  readonly documentation?: string;
}

export interface Completion {
  /** The offset of what has been typed of it. */
  readonly start: number;
  readonly choices: readonly Choice[];
}
