export const SUBJECTS = [
  'modules',
  'defaults',
  'migration',
  'running',
  'startup',
  'pending commit',
  'history',
  'access rules',
] as const;

/** One thing that opening the store does, or finds: for the log, and for a dry run. */
export interface Note {
  readonly about: (typeof SUBJECTS)[number];
  readonly level: 'info' | 'warn';
  readonly text: string;
}

export const notesOn = (about: Note['about'], level: Note['level'], texts: readonly string[]) =>
  [...new Set(texts)].map((text): Note => ({ about, level, text }));
