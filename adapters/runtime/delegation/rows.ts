import type { Changes, Configuration } from '../contract/changes.js';
import { type Packed, pack } from '../engine/packed.js';
import { PER_PAGE, type Row } from './protocol.js';

type Members = Record<string, unknown>;

export function* rowsIn(configuration: Configuration, paths: readonly string[]): Generator<Row> {
  for (const path of paths) {
    const trim = trimmerOf(path, paths);
    for (const { keys, value } of configuration.all(path)) yield [path, keys, trim(value)];
  }
}

export function* rowsOf(changes: Changes, paths: readonly string[]): Generator<Row> {
  for (const path of paths) {
    const trim = trimmerOf(path, paths);
    for (const { keys, after } of changes.of(path))
      yield after ? [path, keys, trim(after)] : [path, keys];
  }
}

/** There is always one. */
export function* pagesOf(rows: Iterable<Row>): Generator<Packed<Row[]>> {
  const page: Row[] = [];
  for (const row of rows) if (page.push(row) === PER_PAGE) yield pack(page.splice(0));
  yield pack(page);
}

/** Leaves out what has rows of its own, so that one changed entry does not carry its whole list. */
function trimmerOf(path: string, paths: readonly string[]): (value: Members) => Members {
  const inner = paths.filter((each) => each.startsWith(`${path}/`));
  const ways = inner.map((each) => each.slice(path.length + 1).split('/'));
  return (value) => ways.reduce(without, value);
}

function without(value: Members, [step = '', ...below]: readonly string[]): Members {
  if (!Object.hasOwn(value, step)) return value;
  const kept: Members = {};
  for (const name of Object.keys(value)) {
    if (name !== step) kept[name] = value[name];
    else if (below.length > 0) kept[name] = without(value[name] as Members, below);
  }
  return kept;
}
