// The modules that a lenient compilation does without. A strict one does without none.
import type { CompileOptions } from '../compiler/compile-schema.js';
import type { ModuleSource } from '../compiler/sources.js';
import { type Diagnostic, messageOf } from '../error.js';
import { relaxConstraints } from '../lenient/relax-constraints.js';
import type { Schema } from '../schema/schema.js';
import { headerOf } from '../syntax/outline.js';
import type { Relaxation } from '../syntax/relaxation.js';
import { ImportGraph, newestOfEach } from './import-graph.js';
import { filesOf, isShipped, type ModuleFiles } from './module-files.js';

type Selection = Pick<CompileOptions, 'sources' | 'modules' | 'features'>;

export class Exclusions {
  /** The user's modules and submodules. */
  readonly given: readonly ModuleSource[];
  /** By module. One that is left out still lends its definitions, unless they are at fault too. */
  private readonly reasons = new Map<string, Relaxation>();

  constructor(
    private readonly disk: ModuleFiles,
    private readonly options: CompileOptions & { readonly files?: readonly string[] },
  ) {
    const { sources = [], files = [], lenient } = options;
    this.given = lenient
      ? newestOfEach([...sources, ...filesOf(files).flatMap((file) => this.readable(file))])
      : [...sources, ...disk.readAll(files)];
  }

  /** The same, without what is left out. */
  narrow({ sources = [], modules = [], features = {} }: Selection): Selection {
    if (this.reasons.size === 0) return { sources, modules, features };
    return {
      sources: sources.filter((source) => !this.reasons.has(moduleOf(source))),
      modules: modules.filter((name) => !this.reasons.has(withoutRevision(name))),
      features: Object.fromEntries(
        Object.entries(features).filter(([name]) => !this.reasons.has(name)),
      ),
    };
  }

  /** Leaves out the modules that the faults of a compilation are in. False if there is none. */
  makeFor(faults: readonly Diagnostic[]): boolean {
    if (!this.options.lenient) return false;
    const earlier = new Set(this.reasons.keys());
    const { sources = [], modules = [] } = this.narrow({ ...this.options, sources: this.given });
    const requested = [...sources, ...modules.flatMap((name) => this.named(name))];
    const names = new Set(requested.map(moduleOf));
    /** Those that were compiled only because others need them. */
    const needed = new Map<string, Diagnostic>();
    // A limit is passed by all the modules together.
    for (const fault of faults.filter(({ tag }) => tag !== 'too-big')) {
      const source = this.disk.usersFileAt(fault.position?.file);
      if (!source) continue;
      const module = moduleOf(source);
      if (names.has(module)) this.leaveOut(module, fault.message, fault);
      else if (!needed.has(module)) needed.set(module, fault);
    }
    const graph = new ImportGraph(this.disk, this.given);
    for (const source of needed.size > 0 ? requested : []) {
      const culprit = graph
        .withImports([source])
        .map(moduleOf)
        .find((name) => needed.has(name));
      const fault = culprit === undefined ? undefined : needed.get(culprit);
      if (fault) this.leaveOut(moduleOf(source), `It needs ${culprit}. ${fault.message}`, fault);
    }
    return this.reasons.size > earlier.size;
  }

  /** The schema that did compile, with its constraints relaxed and all of that on record. */
  finish(schema: Schema): Schema {
    if (!this.options.lenient) return schema;
    const relaxations = [
      ...this.reasons.values(),
      ...(schema.relaxations ?? []),
      ...relaxConstraints(schema, ({ position }) => isShipped(position?.file)),
    ];
    return Object.assign(schema, { relaxations });
  }

  private leaveOut(module: string, cause: string, fault?: Diagnostic): void {
    if (this.reasons.has(module)) return;
    const message = `${module} is left out. ${cause}`;
    this.reasons.set(module, { kind: 'module', message, position: fault?.position });
  }

  private readable(file: string): ModuleSource[] {
    try {
      return this.disk.readAll([file]);
    } catch (error) {
      this.leaveOut(file, messageOf(error));
      return [];
    }
  }

  private named(reference: string): ModuleSource[] {
    const name = withoutRevision(reference);
    return this.disk.searchPath
      .flatMap((place) => place.candidatesFor(name))
      .map((each) => each.read());
  }
}

const withoutRevision = (reference: string) => reference.replace(/@.*/, '');

/** A file that does not even begin as a module goes by its own name. */
const moduleOf = (source: ModuleSource) => headerOf(source).module || (source.file ?? '');
