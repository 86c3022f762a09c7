/** A command, and the one that undoes it unless it is always there. */
export type Setting = readonly [set: string, unset?: string];

/** Looks for an object in the JSON of a command. */
export interface Lookup {
  readonly command: string;
  /** The members that lead to it, or to a list of such objects. */
  readonly at: readonly string[];
  /** Members that it must have. A number is an AS. */
  readonly where?: Readonly<Record<string, string | number>>;
}

/** In the configuration of bfdd, which leaves out the sessions of other daemons. */
export const inBfdd = (at: readonly string[], where: Lookup['where']): Lookup[] => [
  { command: 'show configuration running', at: ['frr-bfdd:bfdd', 'bfd', ...at], where },
];

/** A piece of a daemon's configuration that is added and removed as one. It is plain JSON. */
export interface Stanza {
  /** For messages: `The neighbour 192.0.2.2`. */
  readonly title: string;
  /** It is there, whoever put it there, if each of these finds something. */
  readonly lookups?: readonly Lookup[];
  /** A regular expression that finds it in the printed configuration, where JSON cannot. */
  readonly pattern: string;
  /** From configuration mode to that of the settings. */
  readonly enter: readonly string[];
  readonly settings: readonly Setting[];
  readonly remove: readonly string[];
  /** It only holds other stanzas. Another's is used as it is, and ours goes only when empty. */
  readonly isHolder?: boolean;
}

/** Its mode and the command that removes it. A stored one may have more commands between them. */
export const keyOf = ({ remove }: Stanza): string => `${remove[0]}\n${remove.at(-1)}`;

export const literal = (text: string): string => text.replace(/[^\w :@-]/g, '\\$&');

export const flag = (command: string, isSet: boolean | undefined): Setting[] =>
  isSet ? [[command, `no ${command}`]] : [];

export const option = (command: string, value: string | number | undefined): Setting[] =>
  value === undefined ? [] : [[`${command} ${value}`, `no ${command}`]];

/**
 * The commands from one version of a stanza to the next. A value is replaced without being undone
 * first, which would reset sessions. Unless the daemon is `known` to have `before`, all is set.
 */
export function commandsFor(after: Stanza, before: Stanza | undefined, known: boolean): string[] {
  const old = before?.settings ?? [];
  const stale = old.flatMap(([, unset]) =>
    unset && !after.settings.some(([, kept]) => kept === unset) ? [unset] : [],
  );
  const fresh = after.settings
    .map(([set]) => set)
    .filter((set) => !known || !old.some(([had]) => had === set));
  return [...after.enter, ...stale, ...fresh];
}
