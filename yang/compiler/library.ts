// Finds a module's text by name and revision.
import { parseYang } from '../syntax/parse.js';
import type { Problems } from '../syntax/problems.js';
import { revisionOf, type Statement } from '../syntax/statement.js';
import type { ModulePlace, ModuleSearch, ModuleSource } from './sources.js';

export interface ParsedSource {
  readonly source: ModuleSource;
  readonly root: Statement;
  readonly revision?: string;
}

export interface Wanted {
  readonly keyword: 'module' | 'submodule';
  readonly name: string;
  readonly revision?: string;
  /** The statement that asks for it, and the file that this is in. */
  readonly statement?: Statement;
  readonly importer?: ModuleSource;
}

export class Library {
  private readonly parsed = new Map<ModuleSource, ParsedSource | undefined>();
  private readonly given = new Map<string, ParsedSource[]>();

  constructor(
    private readonly search: ModuleSearch,
    private readonly problems: Problems,
  ) {}

  /** Reads a source that takes precedence over any that a search would find. */
  add(source: ModuleSource): ParsedSource | undefined {
    const parsed = this.parse(source);
    const name = parsed?.root.argument ?? '';
    if (parsed) this.given.set(name, [...(this.given.get(name) ?? []), parsed]);
    return parsed;
  }

  /** From the first place that has it: the wanted revision or, if any will do, the newest. */
  find(wanted: Wanted): ParsedSource | undefined {
    const places = this.search(wanted.importer);
    const others: ParsedSource[] = [];
    for (const place of [undefined, ...places]) {
      const candidates = place
        ? this.candidatesIn(place, wanted)
        : (this.given.get(wanted.name) ?? []);
      if (!candidates) return undefined;
      const found = newest(candidates.filter((candidate) => fits(candidate, wanted)));
      if (found) return found;
      others.push(...candidates);
    }
    this.reportMissing(wanted, places, others);
    return undefined;
  }

  /** Undefined if the place has the module only in files that cannot be parsed. */
  private candidatesIn(place: ModulePlace, wanted: Wanted): ParsedSource[] | undefined {
    const sources = this.problems.attempt(wanted.statement, () => place.sourcesOf(wanted.name));
    const candidates = sources?.flatMap((source) => this.parse(source) ?? []);
    return candidates?.length === 0 && sources?.length !== 0 ? undefined : candidates;
  }

  private parse(source: ModuleSource): ParsedSource | undefined {
    if (!this.parsed.has(source)) {
      const root = parseYang(source, this.problems);
      this.parsed.set(source, root && { source, root, revision: revisionOf(root) });
    }
    return this.parsed.get(source);
  }

  private reportMissing(wanted: Wanted, places: readonly ModulePlace[], others: ParsedSource[]) {
    const { keyword, name, revision, statement } = wanted;
    const what = `${revision ? `revision ${revision} of ` : ''}the ${keyword} "${name}"`;
    const labels = places.map((place) => place.label).join(', ');
    const looked = labels ? `Looked in: ${labels}.` : 'It is not among the given sources.';
    const found = others.map(({ source, root, revision: date }) => {
      const holds = `the ${root.keyword} "${root.argument}"${date ? `, revision ${date}` : ''}`;
      return source.file ? ` ${source.file} holds ${holds}.` : ` There is ${holds}.`;
    });
    const message = `Cannot find ${what}. ${looked}${[...new Set(found)].join('')}`;
    const known = [...this.given.keys(), ...places.flatMap((place) => [...place.names()])];
    this.problems.addUnknown(statement, message, name, others.length > 0 ? [] : known);
  }
}

function fits({ root, revision }: ParsedSource, wanted: Wanted): boolean {
  if (root.keyword !== wanted.keyword || root.argument !== wanted.name) return false;
  return wanted.revision === undefined || wanted.revision === revision;
}

export function newest<T extends { readonly revision?: string }>(all: readonly T[]): T | undefined {
  return all.reduce<T | undefined>(
    (best, next) => (best && (best.revision ?? '') >= (next.revision ?? '') ? best : next),
    undefined,
  );
}
