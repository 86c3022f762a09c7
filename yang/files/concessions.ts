// Which of the shipped modules give way to a vendor's. A schema implements one revision of a module
// (RFC 7950 5.6.5), and vendors ship drafts and old revisions under the names that ours have.
import type { FeatureSelection } from '../compiler/features.js';
import type { ModuleSource } from '../compiler/sources.js';
import type { Diagnostic } from '../error.js';
import { headerOf, type Outline, outlineOf, topNameOf } from '../syntax/outline.js';
import { ImportGraph } from './import-graph.js';
import type { ModuleFiles } from './module-files.js';
import { DEVICE_MODULES, SHIPPED_MODULES } from './shipped-modules.js';

/** Without these there is no NETCONF, or no access control. */
const INDISPENSABLE = ['ietf-netconf', 'ietf-netconf-acm', 'ietf-yang-library', 'yangway-agent'];
/** They have no nodes, so the user's modules and ours can each import their own revision. */
const ONLY_TYPES = ['ietf-inet-types', 'ietf-yang-types'];
/** Of the text of the user's modules, how much a trial may compile. */
const SHARE_OF_TRIAL = 0.15;

const nameOf = (source: ModuleSource) => topNameOf(source.text);
const isDevices = (name: string) => Object.hasOwn(DEVICE_MODULES, name);
const isProtocols = (name: string) => Object.hasOwn(SHIPPED_MODULES, name) && !isDevices(name);
const lengthOf = (sources: Iterable<ModuleSource>) =>
  [...sources].reduce((sum, { text }) => sum + text.length, 0);

export class Concessions {
  /** The user's modules to implement. */
  sources: ModuleSource[];
  /** A sentence for each concession. */
  private readonly reasons: string[] = [];
  /** Ours that are not implemented. */
  private readonly gone = new Set<string>();
  /** Ours that stay, because the user's copy has proved unfit. */
  private readonly restored = new Set<string>();
  /** Ours that import our revision of a module although the user's is implemented. */
  private readonly pinned = new Map<string, ModuleSource>();
  private readonly outlines = new Map<ModuleSource, Outline>();
  private readonly graph: ImportGraph;

  /** `given` is all that the user named. A stand-in has only the protocols' modules of ours. */
  constructor(
    private readonly disk: ModuleFiles,
    private readonly given: readonly ModuleSource[],
    private readonly isStandIn = false,
  ) {
    this.graph = new ImportGraph(disk, given);
    const shipped = new Set(disk.shipped.names());
    const isTaken = (name: string) =>
      isStandIn ? !ONLY_TYPES.includes(name) : !shipped.has(name) || isDevices(name);
    this.sources = given.filter((source) => isTaken(nameOf(source)));
    if (isStandIn) {
      for (const name of [...Object.keys(DEVICE_MODULES), ...this.sources.map(nameOf)])
        this.gone.add(name);
    } else for (const source of this.sources) this.giveWayTo(source);
  }

  get kept(): string[] {
    return Object.keys(SHIPPED_MODULES).filter((name) => !this.gone.has(name));
  }

  /** Those that work, of ours and of the user's copies of what the agent itself implements. */
  featuresFor(ours: readonly string[], chosen: FeatureSelection = {}): FeatureSelection {
    const features = {
      ...Object.fromEntries(ours.map((name) => [name, SHIPPED_MODULES[name] ?? []])),
      ...chosen,
    };
    for (const copy of this.sources.filter((source) => isProtocols(nameOf(source)))) {
      const name = nameOf(copy);
      if (name !== 'ietf-netconf' && this.isRevised(copy)) continue;
      const wanted = features[name] ?? SHIPPED_MODULES[name] ?? [];
      features[name] = wanted.filter((feature) => this.outline(copy).features.includes(feature));
    }
    return features;
  }

  /** In sentences: what gave way, and the user's other revisions that did not get their way. */
  get omissions(): string[] {
    const { kept } = this;
    const setAside = this.given.filter(
      (source) => kept.includes(nameOf(source)) && this.isRevised(source),
    );
    const notServed = (source: ModuleSource) =>
      `${source.file ?? nameOf(source)} is not served: the agent keeps its own revision of that module.`;
    return [...this.reasons, ...setAside.map(notServed)];
  }

  /** A copy of a protocol's module in our revision. What the agent reports in it has our types. */
  standsForOurs(source: ModuleSource): boolean {
    return isProtocols(headerOf(source).module) && !this.isRevised(source);
  }

  /** The text to compile for one of ours, if it is not the shipped one. */
  adapted(name: string): ModuleSource | undefined {
    return this.pinned.get(name);
  }

  /**
   * The few of `sources` that can clash with ours. To compile just those shows which concessions
   * are needed, for far less than a vendor's whole folder costs.
   */
  trialSources(): ModuleSource[] {
    const isContested = (name: string) =>
      this.isStandIn ? isProtocols(name) : Object.hasOwn(SHIPPED_MODULES, name);
    const chosen = this.sources.filter((source) => isContested(nameOf(source)));
    const all = this.graph.withImports(this.sources);
    const hasCopy = all.some((source) => isContested(nameOf(source)));
    const importers = this.sources
      .filter(({ text }) => hasCopy || text.includes('deviation'))
      .filter((source) => !chosen.includes(source) && headerOf(source).imports.some(isContested))
      .map((source) => ({ source, needs: this.graph.withImports([source]) }))
      .sort((a, b) => lengthOf(a.needs) - lengthOf(b.needs));
    const taken = new Set(this.graph.withImports(chosen));
    let allowance = SHARE_OF_TRIAL * lengthOf(all);
    for (const { source, needs } of importers) {
      const cost = lengthOf(needs.filter((each) => !taken.has(each)));
      if (cost > allowance) continue;
      allowance -= cost;
      chosen.push(source);
      for (const each of needs) taken.add(each);
    }
    return chosen;
  }

  /** Gives up what the faults of a compilation point at. False if there is nothing. */
  makeFor(faults: readonly Diagnostic[]): boolean {
    const byFile = new Map(faults.toReversed().map((fault) => [fault.position?.file, fault]));
    const failed = this.graph.withImports(this.sources).filter(({ file }) => byFile.has(file));
    // A fault in one of ours may follow from those in the user's, so it is judged without them.
    return (
      this.takeCopiesFor(failed) ||
      this.pinImportsOfIndispensable(byFile) ||
      this.restoreOursFor(byFile) ||
      this.leaveOutMisfits(byFile)
    );
  }

  /** The copies that the failed modules were written for. One of our revision is the last resort. */
  private takeCopiesFor(failed: readonly ModuleSource[]): boolean {
    const open = this.kept.filter((name) => !this.restored.has(name));
    const copies = this.graph
      .withImports(failed)
      .filter(
        (source) =>
          open.includes(nameOf(source)) && source.text !== this.ours(nameOf(source))?.text,
      );
    const revised = copies.filter((copy) => this.isRevised(copy));
    const { length } = this.sources;
    for (const copy of revised.length > 0 ? revised : copies) {
      if (this.sources.some((source) => nameOf(source) === nameOf(copy))) continue;
      this.sources.push(copy);
      this.giveWayTo(copy);
    }
    return this.sources.length > length;
  }

  /** RFC 7950 5.1.1: by its date, a module can import another revision than the implemented one. */
  private pinImportsOfIndispensable(faults: Faults): boolean {
    const { size } = this.pinned;
    for (const ours of this.failedIndispensable(faults)) {
      const copies = this.copiesImportedBy(ours).filter((copy) => this.isRevised(copy));
      if (copies.length === 0 || this.pinned.has(nameOf(ours))) continue;
      const text = copies.map(nameOf).reduce((text, name) => {
        const date = `revision-date ${this.outlineOfOurs(name)?.revision};`;
        return text.replace(new RegExp(`import ${name} \\{\\s*prefix \\S+;`), `$& ${date}`);
      }, ours.text);
      this.pinned.set(nameOf(ours), { ...ours, text });
    }
    return this.pinned.size > size;
  }

  /** In place of a copy of a protocol's module that is at fault, or that the indispensable cannot use. */
  private restoreOursFor(faults: Faults): boolean {
    const unfit = new Set([
      ...this.sources.filter(
        (source) => faults.has(source.file) && INDISPENSABLE.includes(nameOf(source)),
      ),
      ...this.failedIndispensable(faults).flatMap((ours) => this.copiesImportedBy(ours)),
    ]);
    for (const copy of unfit) {
      const name = nameOf(copy);
      this.gone.delete(name);
      this.restored.add(name);
      const cause = faults.get(copy.file)?.message ?? 'The agent cannot work with it.';
      this.reasons.push(
        `yangway's ${name} is served in place of ${copy.file ?? 'the given one'}. ${cause}`,
      );
    }
    this.sources = this.sources.filter((source) => !unfit.has(source));
    return unfit.size > 0;
  }

  private failedIndispensable(faults: Faults): ModuleSource[] {
    return INDISPENSABLE.filter((name) => !this.gone.has(name))
      .flatMap((name) => this.ours(name) ?? [])
      .filter(({ file }) => faults.has(file));
  }

  private copiesImportedBy(ours: ModuleSource): ModuleSource[] {
    return this.sources.filter((source) => headerOf(ours).imports.includes(nameOf(source)));
  }

  /** Unless the user has replaced or deviated something, a clash with ours is a mistake. */
  private leaveOutMisfits(faults: Faults): boolean {
    const { length } = this.reasons;
    const deviates = (source: ModuleSource) => this.outline(source).onlyDeviates;
    for (const name of this.disk.shipped.names()) {
      const fault = faults.get(this.ours(name)?.file);
      if (!fault || INDISPENSABLE.includes(name)) continue;
      if (this.gone.size === 0 && !this.sources.some(deviates)) return false;
      const left = this.leaveOut(name, (importer) => !INDISPENSABLE.includes(importer));
      if (left.length === 0) continue;
      this.reasons.push(
        `yangway's ${name} does not fit the given modules, so it does without ${left.join(', ')}. ${fault.message}`,
      );
    }
    return this.reasons.length > length;
  }

  /** Those of ours go too whose nodes may stand on the nodes of the one that is replaced. */
  private giveWayTo(source: ModuleSource): void {
    const name = nameOf(source);
    if (!Object.hasOwn(SHIPPED_MODULES, name)) return;
    const standsOn = (importer: string, imported: string) =>
      [importer, imported].every((each) => isDevices(each) && this.outlineOfOurs(each)?.shapesTree);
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

  private isRevised(copy: ModuleSource): boolean {
    return headerOf(copy).revision !== this.outlineOfOurs(nameOf(copy))?.revision;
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

/** The first in each file. */
type Faults = ReadonlyMap<string | undefined, Diagnostic>;
