// Finds a module's text by name and revision.
import { parseYang } from '../syntax/parse.js';
import type { Problems } from '../syntax/problems.js';
import { revisionOf, type Statement } from '../syntax/statement.js';
import type { Candidate, ModulePlace, ModuleSearch, ModuleSource } from './sources.js';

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

  /** The wanted revision or, if any will do, the newest. Undefined after a fault, which is reported. */
  find(wanted: Wanted): ParsedSource | undefined {
    const places = this.search(wanted.importer);
    const ranks = [...new Set(places.map(({ rank = 0 }) => rank))].sort((a, b) => a - b);
    const candidatesIn = (tier: number) =>
      places
        .filter(({ rank = 0 }) => rank === tier)
        .flatMap((place) => place.candidatesFor(wanted.name));
    const others = [...(this.given.get(wanted.name) ?? [])];
    const given = newest(others.filter((parsed) => fits(parsed, wanted)));
    if (given) return given;
    for (const tier of ranks) {
      for (const candidate of this.bestFirst(candidatesIn(tier), wanted)) {
        const parsed = this.read(candidate, wanted);
        if (!parsed || fits(parsed, wanted)) return parsed;
        others.push(parsed);
      }
    }
    this.reportMissing(wanted, places, others);
    return undefined;
  }

  private bestFirst(candidates: readonly Candidate[], wanted: Wanted): Candidate[] {
    const dated = candidates.map((candidate) => ({
      candidate,
      date: candidate.revision ?? this.read(candidate, wanted)?.revision ?? '',
    }));
    const rank = (date: string) => Number(date === wanted.revision);
    dated.sort(
      (a, b) => rank(b.date) - rank(a.date) || Number(b.date > a.date) - Number(b.date < a.date),
    );
    return dated.map(({ candidate }) => candidate);
  }

  private read(candidate: Candidate, { statement }: Wanted): ParsedSource | undefined {
    const source = this.problems.attempt(statement, () => candidate.read());
    return source && this.parse(source);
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
    const labels = [...new Set(places.map((place) => place.label))].join(', ');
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

/** RFC 7950 5.2: under another name, an import will not find the file. */
export function checkFileName({ source, root, revision }: ParsedSource, warnings: Problems): void {
  const actual = /[^/\\]+(?=\.yang$)/.exec(source.file ?? '')?.[0];
  const names = [root.argument, ...(revision ? [`${root.argument}@${revision}`] : [])];
  if (actual === undefined || names.includes(actual)) return;
  warnings.add(
    root,
    `The file should be named ${names.map((name) => `${name}.yang`).join(' or ')}.`,
  );
}
