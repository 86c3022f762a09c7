// A view is plain data, so that a terminal and a browser can show the same one.

export interface Column {
  readonly title: string;
  /**
   * Paths from the entry, which may start with `../`. A name needs no module, and a path that the
   * server lacks gives nothing.
   */
  readonly from: readonly string[];
  /** `first`: only the first path that has a value counts. `latest`: only the latest time. */
  readonly pick?: 'first' | 'latest';
  /**
   * `name`: an identity, without its module. `sum` and `bytes`: counters, added up. `prefix`: an
   * entry with `ip` and `prefix-length`.
   */
  readonly as?: 'name' | 'time' | 'microseconds' | 'sum' | 'bytes' | 'prefix';
  /** Words for values. */
  readonly words?: Readonly<Record<string, string>>;
}

export interface ViewTable {
  readonly title: string;
  /** The list, as `/module:a/b/c`. */
  readonly list: string;
  /** What names a row. */
  readonly name: readonly Column[];
  readonly state?: Column;
  /** Where this gives a word, that is the state: what is switched off is not in trouble. */
  readonly excuse?: Column;
  /** Why a row is in trouble. */
  readonly reason?: Column;
  readonly details: readonly Column[];
}

export interface View {
  readonly name: string;
  readonly description: string;
  /** On yangway, it has state only while one of these runs. */
  readonly adapters: readonly string[];
  readonly tables: readonly ViewTable[];
}
