import { EntryList, mapped } from '../../../datastore/filters/derived-entries.js';
import { isDisplaced, unlessEmptied, withSlots } from '../../../datastore/filters/reshape.js';
import { withDefaultsInUse } from '../../../datastore/read/defaults.js';
import type { StateOverlay, View } from '../../../datastore/read/state-sources.js';
import { isProtocols } from '../../../datastore/tree/protocol-data.js';
import { Branch, type Child, type Entries } from '../../../yang/data/tree.js';
import { readSoundTree } from '../../../yang/document/read-file.js';
import type { SourceFile } from '../../../yang/document/source-file.js';
import { mergeBranches } from '../../../yang/edit/merge.js';
import { diff, sameData } from '../../../yang/edit/diff.js';
import type {
  ContainerSchema,
  DataSchema,
  ListSchema,
  Schema,
} from '../../../yang/schema/schema.js';
import { holdsMirror, mirror, mirroredBy } from './mirror.js';

/** One place in each of the trees from which state is made. */
interface Layers<T = Branch> {
  /** The configuration as the read shows it. */
  readonly shown: T | undefined;
  /** The same, always with its defaults. */
  readonly inUse: T | undefined;
  /** What the user's file has. */
  readonly given: T | undefined;
  /** What `inUse` was when the device was new. */
  readonly initial: T | undefined;
}

function below<T, U>(layers: Layers<T>, step: (from: T) => U | undefined): Layers<U> {
  const at = (from: T | undefined) => (from === undefined ? undefined : step(from));
  const { shown, inUse, given, initial } = layers;
  return { shown: at(shown), inUse: at(inUse), given: at(given), initial: at(initial) };
}

/**
 * A configuration's mirror, and the state that the user has given. Immutable, so devices share it.
 * What the given state merely repeats of the initial configuration follows the edits: that is how
 * the saved `<get>` of a real device stays true.
 */
export class SimulatedState implements StateOverlay {
  private readonly made = new WeakMap<Branch, Map<string, Branch>>();

  constructor(
    private readonly schema: Schema,
    private readonly initial: Branch,
    private readonly given = new Branch(schema.root),
  ) {}

  /** With other given state, of which names and values are checked. Throws a YangError. */
  from(source: SourceFile): SimulatedState {
    const { body } = readSoundTree(this.schema, source, { type: 'state' });
    // The device itself knows its sessions, modules and streams.
    const slots = body.schema.dataChildren.map((node) =>
      isProtocols(node.module.name) ? undefined : body.get(node),
    );
    return new SimulatedState(this.schema, this.initial, withSlots(body, slots));
  }

  /** The top-level nodes in which the two differ. */
  changedSince({ given }: SimulatedState): DataSchema[] {
    const only = (root: Branch, node: DataSchema) =>
      new Branch(root.schema).with(node, root.get(node));
    return given.schema.dataChildren.filter(
      (node) =>
        given.get(node) !== this.given.get(node) &&
        !sameData(only(given, node), only(this.given, node)),
    );
  }

  over(running: Branch, view: View): Branch {
    const views = this.made.get(running) ?? new Map<string, Branch>();
    const root = views.get(view) ?? this.make(running, view);
    this.made.set(running, views.set(view, root));
    return root;
  }

  private make(running: Branch, view: View): Branch {
    const { schema, given } = this;
    const inUse = withDefaultsInUse(schema, running);
    const initial = given.isEmpty ? undefined : withDefaultsInUse(schema, this.initial);
    const shown = view === 'explicit' ? running : inUse;
    return new Blend(schema, view === 'operational').branch(shown, {
      shown,
      inUse,
      given,
      initial,
    });
  }
}

/** A list's entries are made as they are read, so a small read costs little. */
class Blend {
  constructor(
    private readonly schema: Schema,
    private readonly isOperational: boolean,
  ) {}

  branch(shown: Branch, layers: Layers): Branch {
    return withSlots(
      shown,
      shown.schema.dataChildren.map((node) => this.child(node, shown, layers)),
    );
  }

  private child(node: DataSchema, parent: Branch, layers: Layers): Child | undefined {
    const given = layers.given?.get(node);
    if (given === undefined && !holdsMirror(node)) return parent.get(node);
    if (isDisplaced(node, parent)) return undefined;
    if (!node.config) return this.state(node, layers);
    const own = below(layers, (branch) => branch.get(node));
    if (node.kind === 'container') return this.container(node, own as Layers);
    if (node.kind === 'list') return this.list(node, own as Layers<Entries<Branch>>);
    // RFC 8342 5.3: only the operational datastore has values that the system chose.
    const isSystems = this.isOperational && own.shown === undefined && own.initial === undefined;
    return isSystems ? given : own.shown;
  }

  private state(node: DataSchema, { inUse, given, initial }: Layers): Child | undefined {
    const config = mirroredBy(node);
    if (!config || node.kind !== 'container') return given?.get(node);
    const mirrored = mirror(this.schema, node, inUse?.get(config));
    const told = given?.get(node);
    if (!told) return mirrored;
    const own = withoutRepeats(told, mirror(this.schema, node, initial?.get(config)));
    return unlessEmptied(mirrored ? laidOver(mirrored, own) : own);
  }

  private container(node: ContainerSchema, layers: Layers): Branch | undefined {
    const { shown, inUse, given, initial } = layers;
    if (node.presence && !shown) return initial ? undefined : given;
    return (inUse ?? given) && unlessEmptied(this.branch(shown ?? new Branch(node), layers));
  }

  /** An entry that only the file has is the system's own, unless it has been deleted. */
  private list(node: ListSchema, layers: Layers<Entries<Branch>>): Entries<Branch> | undefined {
    const { shown, given, initial } = layers;
    const ofSystem = [...(given?.entries() ?? [])].filter(
      ([key]) => !shown?.has(key) && !initial?.has(key),
    );
    const configured =
      shown &&
      mapped(
        shown,
        (entry, key) =>
          this.branch(
            entry,
            below(layers, (entries) => entries.get(key)),
          ),
        this.isOperational ? (given ?? node.dataChildren) : {},
      );
    if (ofSystem.length === 0) return configured;
    const all = new EntryList<Branch>(node);
    for (const [key, entry] of [...(configured?.entries() ?? []), ...ofSystem]) all.add(key, entry);
    return all;
  }
}

function withoutRepeats(given: Branch, initial: Branch | undefined): Branch {
  if (!initial) return given;
  const differing = new Set([...diff(initial, given)].map(({ path }) => path[0]?.node));
  const slots = given.schema.dataChildren.map((node) =>
    differing.has(node) ? given.get(node) : undefined,
  );
  return withSlots(given, slots);
}

/** A leaf-list is replaced whole, where a merge would join the two. */
function laidOver(mirrored: Branch, given: Branch): Branch {
  const slots = given.schema.dataChildren.map((node) =>
    node.kind === 'leaf-list' && given.get(node) ? undefined : mirrored.get(node),
  );
  return mergeBranches(withSlots(mirrored, slots), given);
}
