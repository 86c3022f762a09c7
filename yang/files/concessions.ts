// Which of the shipped modules give way to a vendor's. A schema implements one revision of a module
// (RFC 7950 5.6.5), and vendors ship drafts and old revisions under the names that ours have.
import type { ModuleSource } from '../compiler/sources.js';
import type { Diagnostic } from '../error.js';
import { type Outline, outlineOf, topNameOf } from '../syntax/outline.js';
import type { ModuleFiles } from './module-files.js';
import { DEVICE_MODULES, SHIPPED_MODULES } from './shipped-modules.js';

/** Without these there is no NETCONF, or no access control. */
const INDISPENSABLE = ['ietf-netconf', 'ietf-netconf-acm', 'ietf-yang-library', 'yangway-agent'];

const nameOf = (source: ModuleSource) => topNameOf(source.text);

export class Concessions {
  /** The user's modules to implement. */
  readonly sources: ModuleSource[];
  /** A sentence for each concession. */
  private readonly reasons: string[] = [];
  /** Ours that are not implemented. */
  private readonly gone = new Set<string>();
  private readonly outlines = new Map<ModuleSource, Outline>();

  /** `given` is all that the user named, and `own` those of them that need no concession. */
  constructor(
    private readonly disk: ModuleFiles,
    private readonly given: readonly ModuleSource[],
    own: readonly ModuleSource[],
    onlyProtocols = false,
  ) {
    for (const name of onlyProtocols ? Object.keys(DEVICE_MODULES) : []) this.gone.add(name);
    this.sources = [...own];
    for (const source of own) this.giveWayTo(source);
  }

  get kept(): string[] {
    return Object.keys(SHIPPED_MODULES).filter((name) => !this.gone.has(name));
  }

  /** In sentences: what gave way, and the user's other revisions that did not get their way. */
  get omissions(): string[] {
    const setAside = this.given.filter((source) => {
      const name = nameOf(source);
      if (!this.kept.includes(name)) return false;
      return this.outline(source).revision !== this.outlineOfOurs(name)?.revision;
    });
    const notServed = (source: ModuleSource) =>
      `${source.file ?? nameOf(source)} is not served: the agent keeps its own revision of that module.`;
    return [...this.reasons, ...setAside.map(notServed)];
  }

  /** Gives up what the faults of a compilation point at. False if there is nothing. */
  makeFor(faults: readonly Diagnostic[]): boolean {
    const byFile = new Map(faults.toReversed().map((fault) => [fault.position?.file, fault]));
    const before = this.reasons.length;
    this.takeCopiesFor(this.withImports(this.sources).filter(({ file }) => byFile.has(file)));
    // A fault in one of ours may follow from those in the user's, so it is judged without them.
    if (this.reasons.length === before) this.leaveOutMisfits(byFile);
    return this.reasons.length > before;
  }

  /** The copies that the failed modules were written for. One of our revision is the last resort. */
  private takeCopiesFor(failed: readonly ModuleSource[]): void {
    const { kept } = this;
    const copies = this.withImports(failed).filter(
      (source) => kept.includes(nameOf(source)) && source.text !== this.ours(nameOf(source))?.text,
    );
    const revised = copies.filter(
      (copy) => this.outline(copy).revision !== this.outlineOfOurs(nameOf(copy))?.revision,
    );
    for (const copy of revised.length > 0 ? revised : copies) {
      if (this.sources.some((source) => nameOf(source) === nameOf(copy))) continue;
      this.sources.push(copy);
      this.giveWayTo(copy);
    }
  }

  /** Unless the user has replaced or deviated something, a clash with ours is a mistake. */
  private leaveOutMisfits(faults: ReadonlyMap<string | undefined, Diagnostic>): void {
    const deviates = (source: ModuleSource) => this.outline(source).onlyDeviates;
    if (this.gone.size === 0 && !this.sources.some(deviates)) return;
    for (const name of this.disk.shipped.names()) {
      const fault = faults.get(this.ours(name)?.file);
      if (!fault || INDISPENSABLE.includes(name)) continue;
      const left = this.leaveOut(name, (importer) => !INDISPENSABLE.includes(importer));
      if (left.length === 0) continue;
      this.reasons.push(
        `yangway's ${name} does not fit the given modules, so it does without ${left.join(', ')}. ${fault.message}`,
      );
    }
  }

  /** Those of ours go too whose nodes may stand on the nodes of the one that is replaced. */
  private giveWayTo(source: ModuleSource): void {
    const name = nameOf(source);
    if (!Object.hasOwn(SHIPPED_MODULES, name)) return;
    const standsOn = (importer: string, imported: string) =>
      [importer, imported].every(
        (each) => Object.hasOwn(DEVICE_MODULES, each) && this.outlineOfOurs(each)?.shapesTree,
      );
    const left = this.leaveOut(name, standsOn);
    if (left.length === 0) return;
    this.reasons.push(`${source.file ?? name} takes the place of yangway's ${left.join(', ')}.`);
  }

  /** With its importers, as far as `follows` goes. Returns those that were kept until now. */
  private leaveOut(name: string, follows: (importer: string, imported: string) => boolean) {
    const names = new Set([name]);
    for (const imported of names) {
      for (const other of this.disk.shipped.names()) {
        const imports = follows(other, imported) && this.outlineOfOurs(other)?.imports;
        if (imports && imports.includes(imported)) names.add(other);
      }
    }
    const left = this.kept.filter((each) => names.has(each));
    for (const each of left) this.gone.add(each);
    return left;
  }

  /** The sources, and the user's files that they import or include, however indirectly. */
  private withImports(sources: readonly ModuleSource[]): ModuleSource[] {
    const byName = new Map(this.given.map((source) => [nameOf(source), source]));
    const all = new Set(sources);
    for (const source of all) {
      const { imports, includes } = this.outline(source);
      for (const name of [...imports, ...includes]) {
        const found = byName.get(name) ?? this.beside(source, name);
        if (found) all.add(found);
      }
    }
    return [...all];
  }

  /** The newest in the importer's own folder, or else on the search path. */
  private beside(importer: ModuleSource, name: string): ModuleSource | undefined {
    const revision = (source: ModuleSource) => this.outline(source).revision ?? '';
    const places = this.disk.placesFor(importer).filter((place) => place !== this.disk.shipped);
    const copies = places.map((place) => place.candidatesFor(name)).find(({ length }) => length);
    const sources = copies?.map((candidate) => candidate.read());
    return sources?.sort((a, b) => revision(b).localeCompare(revision(a)))[0];
  }

  private ours(name: string): ModuleSource | undefined {
    return this.disk.shipped.candidatesFor(name)[0]?.read();
  }

  private outlineOfOurs(name: string): Outline | undefined {
    const source = this.ours(name);
    return source && this.outline(source);
  }

  private outline(source: ModuleSource): Outline {
    const outline = this.outlines.get(source) ?? outlineOf(source);
    this.outlines.set(source, outline);
    return outline;
  }
}
