import { groupBy } from '../../system/linux/group-by.js';
import { Nftables } from '../../system/linux/nftables/nftables.js';
import { changeElements, readElements } from '../../system/linux/nftables/set-elements.js';
import { listRuleHandles, listSets } from '../../system/linux/nftables/table-outline.js';
import { type Edit, editsBetween, idOf } from './elements.js';
import { type Layout, SELF_FILLED, tablesFor } from './rules.js';
import {
  type BngSet,
  type Element,
  IPV6_LENGTHS,
  STANDING_SETS,
  TABLE,
  TABLE_FAMILIES,
  type TableFamily,
  userMap,
} from './sets.js';

const tableOf = (family: TableFamily) => ({ family, table: TABLE });
const setsIn = (family: TableFamily) =>
  listSets(tableOf(family)).filter(({ name }) => !name.startsWith(SELF_FILLED));
const ruleHandles = () =>
  TABLE_FAMILIES.flatMap((family) => listRuleHandles(tableOf(family))).join();

export interface FilterSource {
  /** Every element that there should be. */
  elements(): Iterable<Element>;
  settings(): Layout['settings'];
}

/**
 * The two nftables tables. They have no owner, so they outlive the agent, and they are there only
 * while they have elements.
 */
export class Filter {
  readonly #nftables = new Nftables();
  /** The declared sets, with the number of elements in each. */
  #sizes = new Map<BngSet, number>();
  /** As they were when the rules were written; undefined while the kernel's state is not known. */
  #handles?: string;

  constructor(private readonly source: FilterSource) {}

  /** The slots that an earlier run gave out, by the ids of their elements. */
  static slotsInKernel(): Map<string, number> {
    const present = new Set(setsIn('inet').map(({ name }) => name));
    const maps = [
      userMap('ingress', 'ipv4', 32),
      ...IPV6_LENGTHS.map((length) => userMap('ingress', 'ipv6', length)),
    ];
    const elements = maps.filter(({ set }) => present.has(set)).flatMap(readElements);
    return new Map(elements.map((element) => [idOf(element), element.mark ?? 0]));
  }

  /** Stops these users' packets ahead of their removal, so that their counters stand still. */
  shutOut(admissions: readonly Element[]): void {
    // If someone else has changed the tables, the edit that follows puts them right.
    const removals = admissions.map((remove) => ({ remove }));
    try {
      for (const element of admissions) this.#count(element, -1);
      write(removals);
    } catch {
      this.#handles = undefined;
    }
  }

  /** The source must have the edits already. */
  edit(edits: readonly Edit[]): void {
    if (edits.length === 0) return;
    if (!this.#handles) return this.reconcile();
    try {
      const declared = this.#sizes.size;
      for (const { remove, add } of edits) {
        if (remove) this.#count(remove, -1);
        if (add) this.#count(add, 1);
      }
      if (this.#isEmpty()) return this.#deleteTables();
      if (this.#sizes.size > declared) this.writeRules();
      write(edits);
    } catch {
      // Someone else has changed the tables. If the cause is another, it comes up again.
      this.reconcile();
    }
  }

  /** Compares every element, and changes only those that differ. */
  reconcile(): void {
    this.#handles = undefined;
    const wanted = [...this.source.elements()];
    this.#sizes = new Map(STANDING_SETS.map((set) => [set, 0]));
    for (const element of wanted) this.#count(element, 1);
    if (this.#isEmpty()) return this.#deleteTables();
    const handles = this.#replaceRules();
    const bySet = groupBy(wanted, ({ set }) => set);
    // A set at a time, to save memory, and last those that let packets in.
    const sets = [...this.#sizes.keys()].sort(
      (a, b) => Number(a.holds === 'slots') - Number(b.holds === 'slots'),
    );
    for (const set of sets) write(editsBetween(readElements(set), bySet.get(set) ?? []));
    this.#handles = handles;
  }

  writeRules(): void {
    if (this.#handles) this.#handles = this.#replaceRules();
  }

  /** It reads no elements, so it is cheap. */
  hasDrifted(): boolean {
    if (this.#handles !== ruleHandles()) return true;
    const found = TABLE_FAMILIES.flatMap((family) =>
      setsIn(family).map((set) => ({ family, ...set })),
    );
    if (found.every(({ count }) => count === undefined)) return false;
    const counts = new Map(
      found.map(({ family, name, count = 0 }) => [`${family} ${name}`, count]),
    );
    return [...this.#sizes].some(
      ([{ family, set }, size]) => counts.get(`${family} ${set}`) !== size,
    );
  }

  close(): void {
    this.#nftables.close();
  }

  #count({ set }: Element, step: number): void {
    this.#sizes.set(set, (this.#sizes.get(set) ?? 0) + step);
  }

  #isEmpty(): boolean {
    return [...this.#sizes.values()].every((size) => size === 0);
  }

  /** One transaction, so no packet sees the tables without rules. */
  #replaceRules(): string {
    const sets = new Set(this.#sizes.keys());
    const clearing = TABLE_FAMILIES.flatMap((family) => {
      const table = `${family} ${TABLE}`;
      const names = new Set([...sets].filter((set) => set.family === family).map(({ set }) => set));
      const unused = setsIn(family).filter(
        ({ name }) => !names.has(name) && /^(in|e)gress-[\w-]+$/.test(name),
      );
      return [
        `add table ${table}`,
        `flush table ${table}`,
        ...unused.map(({ name }) => `delete set ${table} ${name}`),
      ];
    });
    const tables = tablesFor({ sets, settings: this.source.settings() });
    this.#nftables.run([...clearing, tables].join('\n'));
    return ruleHandles();
  }

  #deleteTables(): void {
    const present = TABLE_FAMILIES.filter((family) => setsIn(family).length > 0);
    for (const family of present) this.#nftables.run(`delete table ${family} ${TABLE}`);
    this.#sizes.clear();
    this.#handles = '';
  }
}

/** Plain removals go first: another user may be about to take the same key. */
function write(edits: readonly Edit[]): void {
  const removals = edits.filter(({ add }) => !add).reverse();
  changeElements(removals.concat(edits.filter(({ add }) => add)));
}
