import { statSync } from 'node:fs';
import { dirname } from 'node:path';
import { ModuleFolder } from '../../../yang/files/module-folder.js';
import { packagePath } from '../../../yang/files/package-root.js';
import { readText } from '../../../yang/files/read-text.js';
import { argumentIn, childrenNamed, type Sketch, sketchOf, unitOf } from './sketch.js';

interface Known {
  readonly file: string;
  readonly text: string;
  /** Of a file that is not open. */
  readonly modified?: number;
  sketch?: Sketch;
}

/** The modules in an editor's folders, as they are in its buffers or else on disk. */
export class Workspace {
  /** By file. */
  readonly unsaved = new Map<string, string>();
  private readonly known = new Map<string, Known>();
  private readonly folders = new Map<string, ModuleFolder>();
  /** So that the disk is asked once for each request. */
  private readonly current = new Set<string>();

  constructor(readonly roots: readonly string[]) {}

  /** Before each request. With `listings`, files may have come or gone. */
  refresh({ listings = false } = {}): void {
    this.current.clear();
    if (listings) this.folders.clear();
  }

  get moduleNames(): string[] {
    return [...new Set(this.placesFor().flatMap((place) => [...place.names()]))];
  }

  topOf(file: string): Sketch {
    const known = this.read(file);
    return (known.sketch ??= sketchOf(known));
  }

  /** The files in which a word stands, the open ones too. */
  filesWith(word: string): string[] {
    const listed = this.placesFor()
      .slice(0, -1)
      .flatMap((place) => [...place.names()].flatMap((name) => place.candidatesFor(name)))
      .map((candidate) => candidate.read().file as string);
    return [...new Set([...listed, ...this.unsaved.keys()])].filter((file) =>
      this.read(file).text.includes(word),
    );
  }

  /** As the compiler finds it: in the importer's folder first, and the newest unless one is named. */
  unitNamed(name: string, importer: Sketch, revision?: string): Sketch | undefined {
    for (const place of this.placesFor(importer.source.file)) {
      const units = place
        .candidatesFor(name)
        .flatMap((each) => this.topOf(each.read().file as string).children.slice(0, 1));
      const dateOf = (unit: Sketch) =>
        childrenNamed(unit, 'revision')
          .map(({ argument }) => argument)
          .sort()
          .at(-1) ?? '';
      const newest = units.sort((a, b) => dateOf(b).localeCompare(dateOf(a)));
      const unit = newest.find((each) => !revision || dateOf(each) === revision);
      if (unit) return unit;
    }
    return undefined;
  }

  /** What `import`, `include` or `belongs-to` names. */
  targetOf(link: Sketch): Sketch | undefined {
    return this.unitNamed(link.argument, link, argumentIn(link, 'revision-date'));
  }

  /** The module and its submodules, for each prefix that holds in a file. Its own is also ''. */
  prefixesAt(statement: Sketch): Map<string, () => Sketch[]> {
    const unit = unitOf(statement);
    const [owner] = childrenNamed(unit, 'belongs-to');
    const own = () => [
      ...new Set([unit, ...this.withSubmodules(owner ? this.targetOf(owner) : unit)]),
    ];
    const imports = childrenNamed(unit, 'import').map(
      (link) =>
        [
          argumentIn(link, 'prefix') ?? link.argument,
          () => this.withSubmodules(this.targetOf(link)),
        ] as const,
    );
    return new Map([...imports, [argumentIn(owner ?? unit, 'prefix') ?? '', own], ['', own]]);
  }

  private withSubmodules(module: Sketch | undefined): Sketch[] {
    const units = new Set(module && [module]);
    for (const unit of units)
      for (const link of childrenNamed(unit, 'include')) units.add(this.targetOf(link) ?? unit);
    return [...units];
  }

  private placesFor(importer?: string): ModuleFolder[] {
    const folder = (path: string, subfolders: boolean) => {
      const key = `${subfolders} ${path}`;
      const place =
        this.folders.get(key) ?? new ModuleFolder(path, (file) => this.read(file), { subfolders });
      this.folders.set(key, place);
      return place;
    };
    return [
      ...(importer ? [folder(dirname(importer), false)] : []),
      ...this.roots.map((root) => folder(root, true)),
      folder(packagePath('yang', 'modules'), false),
    ];
  }

  private read(file: string): Known {
    let known = this.known.get(file);
    if (known && this.current.has(file)) return known;
    const text = this.unsaved.get(file);
    if (text === undefined) known = fromDisk(file, known);
    else if (known?.text !== text || known.modified) known = { file, text };
    this.known.set(file, known);
    this.current.add(file);
    return known;
  }
}

/** One that cannot be read is empty here: the compiler says why. */
function fromDisk(file: string, earlier: Known | undefined): Known {
  try {
    const { mtimeMs: modified } = statSync(file);
    return earlier?.modified === modified ? earlier : { file, text: readText(file), modified };
  } catch {
    return { file, text: '' };
  }
}
