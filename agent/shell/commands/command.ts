import type { DataPath } from '../../../yang/data/path.js';
import type { Candidate } from '../device/candidate.js';
import type { Device, Source } from '../device/device.js';
import { firstValues, readPage } from '../device/existing-values.js';
import type { NamedNode } from '../language/names.js';
import type { Scope } from '../language/paths.js';
import type { Choice, Reader } from '../language/reader.js';
import type { Format, FormatName } from '../output/data.js';
import type { Line, Lines } from '../output/line.js';

/** The user's files. A shell inside the agent is given none. */
export interface Files {
  read(name: string): string;
  /** All or nothing. */
  write(name: string, text: string): void;
  /** The names that start like this. Those of folders end in a slash. */
  list(typed: string): Promise<string[]>;
}

/** Whoever gives the commands: a person at a terminal, or a script. */
export interface User {
  /** Shows output. It takes the lines in slices, and may stop early. */
  print(
    lines: AsyncIterable<readonly Line[]>,
    options: { readonly isPaged: boolean },
  ): Promise<void>;
  /** Tells what is no output: what was done, or went wrong. */
  tell(line: Line): Promise<void>;
  /** The text that follows the command, line by line. */
  paste(): AsyncIterable<string>;
  /** Absent where nobody can be asked. */
  readonly confirm?: (question: string) => Promise<boolean>;
  readonly files?: Files;
}

/** What the commands of one shell share. */
export interface Context {
  readonly device: Device;
  readonly user: User;
  /** Set in configuration mode. */
  candidate: Candidate | undefined;
  /** What `edit` has made the start of each path. */
  place: DataPath;
  hasEnded: boolean;
}

export interface Action {
  /** Set if there is output: the forms that it can take beside its usual one. */
  readonly formats?: readonly FormatName[];
  /** The output is the entries of one list. */
  readonly isList?: boolean;
  // eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most commands print nothing
  run(format?: Format): Promise<Lines | void> | void;
}

export interface Command extends Choice {
  /** Reads the words after its name. It changes nothing, since it also runs as they are typed. */
  parse(reader: Reader, context: Context): Action;
}

/** Of a command that is offered only in configuration mode. */
export const candidateOf = (context: Context) => context.candidate as Candidate;

export const isData = (node: NamedNode): boolean => 'slot' in node;

export function scopeOf(context: Context, source: Source, more: Partial<Scope> = {}): Scope {
  const { device } = context;
  return {
    schema: device.schema,
    admits: (node) => isData(node) && (source === 'state' || node.config),
    async valuesAt(path, typed) {
      const isState = source === 'state' || path.some(({ node }) => !node.config);
      const page =
        source === 'candidate' && !isState
          ? candidateOf(context).readPage(path, typed)
          : readPage(device, isState ? 'state' : source, path, typed);
      return device.work(firstValues(await page, path, typed));
    },
    ...more,
  };
}

export const isKey = (node: NamedNode): boolean => node.kind === 'leaf' && node.isKey;

/** For a path that is written to. */
export const writingScope = (context: Context): Scope =>
  scopeOf(context, 'candidate', { admits: (node) => isData(node) && node.config && !isKey(node) });
