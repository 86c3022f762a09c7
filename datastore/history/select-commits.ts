export interface Selection {
  readonly search?: string;
  readonly user?: string;
  readonly 'oldest-first'?: boolean;
}

/** `described` is what the viewer is told, so a search finds nothing that is hidden. */
export function selectCommits(described: readonly object[], selection: Selection): object[] {
  const { search = '', user, 'oldest-first': isOldestFirst } = selection;
  const words = search.toLowerCase().split(/\s+/);
  const found = described.filter((commit: Partial<Record<string, string>>) => {
    const text = [`#${commit.id}`, commit.user, commit.protocol, commit.comment].join('\n');
    const hasWords = words.every((word) => text.toLowerCase().includes(word));
    return hasWords && (user === undefined || commit.user === user);
  });
  return isOldestFirst ? found.reverse() : found;
}
