import { isDeepStrictEqual } from 'node:util';
import type { Change, Configuration, Configured } from '../contract/changes.js';
import type { Keys } from '../contract/model.js';
import type { Refusal, Row } from './protocol.js';

type Members = Record<string, unknown>;

/** Only the agent has the schema, so it makes the real error out of this. */
export class Refused extends Error {
  constructor(readonly refusal: Refusal) {
    super(refusal.message);
  }
}

const idOf = (keys: Keys) => (keys.length === 1 ? String(keys[0]) : JSON.stringify(keys));

class Entry implements Configured<Members> {
  constructor(
    private readonly path: string,
    readonly keys: Keys,
    readonly value: Members,
  ) {}

  refusal(message: string, below?: string): Error {
    return new Refused({ path: this.path, keys: this.keys, message, below });
  }
}

/** A worker's copy of the parts of the configuration that it is given. */
export class Mirror implements Configuration {
  readonly #entries: ReadonlyMap<string, Map<string, Entry>>;

  constructor(paths: readonly string[]) {
    this.#entries = new Map(paths.map((path) => [path, new Map<string, Entry>()]));
  }

  get size(): number {
    return [...this.#entries.values()].reduce((sum, { size }) => sum + size, 0);
  }

  get(path: string, ...keys: Keys): Members | undefined {
    return this.#at(path).get(idOf(keys))?.value;
  }

  *all(path: string, ...keys: Keys): Generator<Entry> {
    for (const entry of this.#at(path).values()) {
      if (keys.every((key, index) => String(key) === String(entry.keys[index]))) yield entry;
    }
  }

  /** Returns the changes by path. */
  update(rows: readonly Row[]): (path: string) => Change<Members>[] {
    const changes = new Map<string, Change<Members>[]>();
    for (const [path, keys, value] of rows) {
      const [entries, id] = [this.#at(path), idOf(keys)];
      const [was, is] = [
        entries.get(id),
        value ? new Entry(path, keys, value as Members) : undefined,
      ];
      if (is) entries.set(id, is);
      else entries.delete(id);
      const entry = is ?? was;
      if (!entry) continue;
      if (!changes.has(path)) changes.set(path, []);
      changes.get(path)?.push({
        kind: was && is ? 'changed' : is ? 'created' : 'removed',
        keys,
        before: was?.value,
        after: is?.value,
        refusal: entry.refusal.bind(entry),
      } as Change<Members>);
    }
    return (path) => changes.get(path) ?? [];
  }

  /** The two steps of a commit that would lead to exactly these rows. */
  stepsTo(whole: readonly Row[]): [removals: Row[], updates: Row[]] {
    const wanted = new Set(whole.map(([path, keys]) => `${path} ${idOf(keys)}`));
    const removals = [...this.#entries].flatMap(([path, entries]) =>
      [...entries].flatMap(([id, { keys }]): Row[] =>
        wanted.has(`${path} ${id}`) ? [] : [[path, keys]],
      ),
    );
    const differs = ([path, keys, value]: Row) =>
      !isDeepStrictEqual(this.get(path, ...keys), value);
    return [removals, whole.filter(differs)];
  }

  #at(path: string): Map<string, Entry> {
    const entries = this.#entries.get(path);
    if (!entries) throw new Error(`${path} is not among the paths that the worker is given.`);
    return entries;
  }
}
