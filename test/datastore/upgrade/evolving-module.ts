// A module that is revised at random, with data that knows nodes by identity and values as numbers.
// What a configuration must look like under any revision then follows without any conversion.
import type { MigrationStep } from '../../../datastore/upgrade/steps.js';
import type { Random } from '../../support/random.js';

const TYPES = {
  uint8: {
    yang: 'uint8;',
    json: (n: number) => n,
    widens: ['uint32', 'uint64', 'union', 'decimal'],
  },
  uint32: { yang: 'uint32;', json: (n: number) => n, widens: ['uint64', 'string', 'union'] },
  uint64: { yang: 'uint64;', json: (n: number) => `${n}`, widens: ['string', 'uint32'] },
  union: { yang: 'union { type string; type int8; }', json: (n: number) => n, widens: ['string'] },
  decimal: { yang: 'decimal64 { fraction-digits 2; }', json: (n: number) => `${n}.0`, widens: [] },
  string: { yang: 'string;', json: (n: number) => `${n}`, widens: ['uint32'] },
  upper: { yang: 'string;', json: (n: number) => `A, /=${n}`, widens: [] },
  hex: { yang: 'string;', json: (n: number) => `AB:${10 + n}`, widens: ['lower'] },
  lower: { yang: 'yang:hex-string;', json: (n: number) => `ab:${10 + n}`, widens: [] },
};
type TypeName = keyof typeof TYPES;
const FIRST_TYPES: TypeName[] = ['uint8', 'uint32', 'string', 'upper', 'hex'];
const VALUES = [1, 2, 10];

export interface Field {
  name: string;
  kind: 'leaf' | 'leaf-list' | 'list';
  type: TypeName;
  /** The container between it and its owner. */
  within?: string;
  isInChoice?: boolean;
  /** The revision since which the user orders it. */
  orderedSince?: number;
  fill?: number;
  /** Gone from the module, though no migration says so. */
  isGhost?: boolean;
  keys: Field[];
  fields: Field[];
}

export type Data = Map<Field, number[] | Data[]>;
type Json = Record<string, unknown>;

export class EvolvingModule {
  revision = 0;
  private names = 0;
  private readonly top: Field;

  constructor(private readonly random: Random) {
    this.top = { ...this.leaf(), name: 'm:top', fields: [this.list(1), ...this.fields(1)] };
  }

  get text(): string {
    return `module m { yang-version 1.1; namespace "urn:m"; prefix m;
      import ietf-yang-types { prefix yang; } container top { presence ""; ${yangOf(this.top)} } }`;
  }

  data(owner = this.top): Data {
    const { random } = this;
    const some = <T>(all: T[]) => random.shuffled(all).slice(0, random.below(4));
    const data: Data = new Map();
    for (const field of owner.fields.filter(({ isGhost }) => !isGhost)) {
      if (field.kind === 'leaf-list') data.set(field, some(VALUES));
      else if (field.kind === 'leaf') {
        if (field.fill !== undefined || random.chance(0.6)) data.set(field, [random.pick(VALUES)]);
      } else {
        const tuples = field.keys.reduce<number[][]>(
          (all) => all.flatMap((tuple) => [2, 10].map((value) => [...tuple, value])),
          [[]],
        );
        const entryOf = (tuple: number[]): Data =>
          new Map([
            ...this.data(field),
            ...field.keys.map((key, at): [Field, number[]] => [key, [tuple[at]!]]),
          ]);
        data.set(field, some(tuples).map(entryOf));
      }
    }
    return data;
  }

  /** Under this revision. */
  json(data: Data): Json {
    return { 'm:top': jsonOf(this.top, data) };
  }

  /** Sorts each list that has not been ordered by the user ever since `revision`. */
  comparable(json: Json, revision: number): Json {
    return { 'm:top': sorted(this.top, structuredClone(json['m:top']) as Json, revision) };
  }

  /** The nodes that are gone from the module, and that the data has. */
  ghostsIn(data: Data): Field[] {
    const text = JSON.stringify(this.json(data));
    const ghosts = this.places().filter(({ field }) => field.isGhost);
    return ghosts.map(({ field }) => field).filter(({ name }) => text.includes(`"${name}"`));
  }

  drop(ghost: Field): MigrationStep[] {
    const place = this.places().find(({ field }) => field === ghost);
    if (!place) return [];
    place.owner.fields = place.owner.fields.filter((field) => field !== ghost);
    return [{ drop: place.path }];
  }

  /** Returns the migration that the new revision needs. */
  revise(): MigrationStep[] {
    this.revision++;
    const touched = new Set<Field>();
    return Array.from({ length: 1 + this.random.below(4) }, () => this.change(touched)).flat();
  }

  private change(touched: Set<Field>): MigrationStep[] {
    const { random } = this;
    const places = this.places().filter(({ field, isLive }) => isLive && !touched.has(field));
    if (places.length === 0) return [];
    const { field, owner, path, parent } = random.pick(places);
    touched.add(field);
    const isKey = owner.keys.includes(field);
    switch (
      random.pick([
        'keys',
        'keys',
        'widen',
        'widen',
        'order',
        'choice',
        'repeat',
        'rename',
        'move',
        'map',
        'fill',
        'drop',
        'lose',
      ])
    ) {
      case 'keys':
        owner.keys = random.shuffled(owner.keys);
        owner.fields = random.shuffled(owner.fields);
        break;
      case 'widen':
        field.type = (random.pick(TYPES[field.type].widens) ?? field.type) as TypeName;
        break;
      case 'order':
        field.orderedSince = field.orderedSince === undefined ? this.revision : undefined;
        break;
      case 'choice':
        field.isInChoice = !isKey && field.fill === undefined && !field.isInChoice;
        break;
      case 'repeat':
        if (!isKey && field.kind === 'leaf' && field.fill === undefined) field.kind = 'leaf-list';
        break;
      case 'rename':
        return [{ rename: path, to: (field.name = this.name()) }];
      case 'move':
        if (isKey) break;
        field.within = field.within ? undefined : random.pick(['left', 'right']);
        return [{ move: path, to: pathOf(parent, field) }];
      case 'map': {
        if (field.kind === 'list' || field.type === 'upper') break;
        const pairs = VALUES.map((n) => [TYPES[field.type].json(n), TYPES.upper.json(n)]);
        field.type = 'upper';
        return [{ map: path, values: Object.fromEntries(pairs) }];
      }
      case 'fill': {
        const added = { ...this.leaf(), within: random.pick([undefined, 'left']), fill: 2 };
        owner.fields.push(added);
        return [{ fill: pathOf(parent, added), value: TYPES[added.type].json(2) }];
      }
      case 'drop':
        return isKey ? [] : this.drop(field);
      case 'lose':
        field.isGhost = !isKey && field.fill === undefined;
    }
    return [];
  }

  private places(owner = this.top, parent = '/m:top', isLive = true): Place[] {
    return [...owner.keys, ...owner.fields].flatMap((field) => {
      const place = {
        field,
        owner,
        parent,
        path: pathOf(parent, field),
        isLive: isLive && !field.isGhost,
      };
      return [place, ...this.places(field, place.path, place.isLive)];
    });
  }

  private name = () => `n${++this.names}x`;

  private leaf(kind: Field['kind'] = 'leaf', type = this.random.pick(FIRST_TYPES)): Field {
    const orderedSince = this.random.chance(0.5) ? 0 : undefined;
    return { name: this.name(), kind, type, orderedSince, keys: [], fields: [] };
  }

  /** Its keys are of one type, so that a swap of them would pass any check. */
  private list(depth: number): Field {
    const list = this.leaf('list');
    const keys = Array.from({ length: 1 + this.random.below(3) }, () =>
      this.leaf('leaf', list.type),
    );
    return { ...list, keys, fields: this.fields(depth - 1) };
  }

  private fields(depth: number): Field[] {
    const fields = [this.leaf(), this.leaf('leaf-list'), ...(depth >= 0 ? [this.list(depth)] : [])];
    return fields.map((field) => ({ ...field, within: this.random.pick([undefined, 'left']) }));
  }
}

interface Place {
  readonly field: Field;
  readonly owner: Field;
  readonly parent: string;
  readonly path: string;
  readonly isLive: boolean;
}

const pathOf = (parent: string, { within, name }: Field) =>
  [parent, within, name].filter(Boolean).join('/');

function yangOf({ keys, fields }: Field): string {
  const statement = (field: Field) => {
    const { kind, name, type, orderedSince, fill, isInChoice } = field;
    const body = [
      kind === 'list' ? yangOf(field) : `type ${TYPES[type].yang}`,
      kind !== 'leaf' && orderedSince !== undefined ? 'ordered-by user;' : '',
      fill === undefined ? '' : 'mandatory true;',
    ];
    const node = `${kind} ${name} { ${body.join(' ')} }`;
    return isInChoice ? `choice c${name} { ${node} leaf r${name} { type empty; } }` : node;
  };
  const within = (container?: string) =>
    fields
      .filter((field) => !field.isGhost && field.within === container)
      .map(statement)
      .join(' ');
  const key = keys.length > 0 ? `key "${keys.map(({ name }) => name).join(' ')}";` : '';
  return `${key} ${keys.map(statement).join(' ')} ${within()}
    container left { ${within('left')} } container right { ${within('right')} }`;
}

function jsonOf(owner: Field, data: Data): Json {
  const json: Json = {};
  for (const field of [...owner.keys, ...owner.fields]) {
    const instances = (data.get(field) ?? (field.fill === undefined ? [] : [field.fill])).map(
      (each) => (typeof each === 'number' ? TYPES[field.type].json(each) : jsonOf(field, each)),
    );
    if (instances.length === 0) continue;
    const parent = (field.within ? (json[field.within] ??= {}) : json) as Json;
    parent[field.name] = field.kind === 'leaf' ? instances[0] : instances;
  }
  return json;
}

function sorted(owner: Field, json: Json, revision: number): Json {
  for (const field of owner.fields) {
    const entries = ((field.within ? json[field.within] : json) as Json | undefined)?.[field.name];
    if (!Array.isArray(entries)) continue;
    if (field.kind === 'list') for (const entry of entries) sorted(field, entry, revision);
    const keyOf = (entry: Json) =>
      JSON.stringify(field.kind === 'list' ? field.keys.map(({ name }) => entry[name]) : entry);
    if ((field.orderedSince ?? Infinity) > revision)
      entries.sort((a, b) => (keyOf(a) < keyOf(b) ? -1 : 1));
  }
  return json;
}
