// RFC 7951 5: the object of a container, a list entry, an operation or a notification.
import { memberName } from '../json/objects.js';
import type {
  BranchSchema,
  ChoiceSchema,
  DataSchema,
  LeafListSchema,
  LeafSchema,
} from '../schema/schema.js';
import { nameOf } from '../types/explain.js';
import { textOf } from '../types/value.js';
import type { Declarations } from './declarations.js';
import {
  commentText,
  docComment,
  indent,
  objectType,
  propertyName,
  unionType,
} from './source-text.js';
import type { NamedBranch } from './type-names.js';
import { valueTypes } from './value-types.js';
import type { View } from './views.js';

/** TypeScript multiplies out the choices of an object, and gives up at 100,000 combinations. */
const MOST_COMBINATIONS = 1000;
/** Each case lists the members of all others, so the text grows as the square of this. */
const MOST_MEMBERS_OF_CHOICE = 40;

export interface Surroundings {
  readonly declarations: Declarations;
  readonly nameOf: (branch: NamedBranch) => string;
  readonly shows: (node: DataSchema) => boolean;
}

function commentOn(node: DataSchema | NamedBranch): string {
  const facts = 'type' in node ? [nameOf(node.type), node.units].filter(Boolean).join(', in ') : '';
  const isPlain = !('type' in node) || ['string', 'boolean', 'enumeration'].includes(facts);
  const defaults =
    node.kind === 'leaf' ? [node.default] : node.kind === 'leaf-list' ? node.defaults : [];
  const usual = defaults.flatMap((value) => (value === undefined ? [] : textOf(value))).join(', ');
  const notes = [!isPlain && facts, usual && `default ${usual}`].filter(Boolean).join('; ');
  return docComment([
    commentText(
      [node.description?.trim(), notes && (node.description ? `(${notes})` : notes)]
        .filter(Boolean)
        .join(' '),
    ),
    node.status !== 'current' && '@deprecated',
  ]);
}

function combinationsOf(node: DataSchema | ChoiceSchema): number {
  if (node.kind !== 'choice') return 1;
  const inCases = node.cases.map(({ children }) =>
    children.reduce((product, child) => product * combinationsOf(child), 1),
  );
  return inCases.reduce((sum, count) => sum + count, 1);
}

/** An object that lacks such a member still inherits one, and TypeScript holds that against it. */
function optional(name: string, type: string): string {
  const inherited = name !== '__proto__' && name in Object.prototype;
  return `${propertyName(name)}?: ${type}${inherited ? ` | Record<never, never>['${name}']` : ''};`;
}

export class BranchTypes {
  private readonly names = new Map<NamedBranch, string>();

  constructor(
    private readonly view: View,
    private readonly surroundings: Surroundings,
  ) {}

  /** Declares the branch's type, and all that it needs, and returns its name. */
  nameOf(branch: NamedBranch): string {
    const { declarations, nameOf } = this.surroundings;
    const name =
      this.names.get(branch) ??
      declarations.declare(
        branch,
        this.view.prefix + nameOf(branch),
        this.typeOf(branch),
        commentOn(branch),
      );
    this.names.set(branch, name);
    return name;
  }

  typeOf(branch: BranchSchema): string {
    return this.object(branch.children);
  }

  private has(node: DataSchema): boolean {
    return this.view.has(node) && this.surroundings.shows(node);
  }

  private membersOf(node: DataSchema | ChoiceSchema): DataSchema[] {
    return (node.kind === 'choice' ? node.dataChildren : [node]).filter((each) => this.has(each));
  }

  /** `excluded`, the members of the rival cases, is given for a case. */
  private object(children: BranchSchema['children'], excluded?: readonly DataSchema[]): string {
    const members: string[] = [];
    const choices: string[] = [];
    const present = children.filter((child) => this.membersOf(child).length > 0);
    // A case is chosen by one of its members being there.
    const isSole = excluded !== undefined && present.length === 1;
    let combinations = 1;
    for (const child of present) {
      const required = isSole || this.view.requires(child);
      if (child.kind !== 'choice') members.push(this.member(child, required));
      else if (this.canSpellOut(child, combinations)) {
        combinations *= combinationsOf(child);
        choices.push(this.choice(child, required));
      } else members.push(...this.membersOf(child).map((node) => this.member(node, false)));
    }
    members.push(...(excluded ?? []).map((node) => optional(memberName(node), 'never')));
    const own = members.length > 0 || choices.length === 0 ? [objectType(members)] : [];
    return [...own, ...choices].join(' & ');
  }

  private canSpellOut(choice: ChoiceSchema, combinations: number): boolean {
    return (
      this.view.exclusive &&
      combinations * combinationsOf(choice) <= MOST_COMBINATIONS &&
      choice.dataChildren.length <= MOST_MEMBERS_OF_CHOICE
    );
  }

  private choice(choice: ChoiceSchema, required: boolean): string {
    const all = this.membersOf(choice);
    const variants = choice.cases
      .filter(({ dataChildren }) => dataChildren.some((node) => all.includes(node)))
      .map(({ children, dataChildren }) =>
        this.object(
          children,
          all.filter((node) => !dataChildren.includes(node)),
        ),
      );
    if (!required || variants.length < choice.cases.length) variants.push(this.object([], all));
    return `(\n${indent(variants.map((variant) => `| ${variant}`).join('\n'))}\n)`;
  }

  private member(node: DataSchema, required: boolean): string {
    const name = memberName(node);
    const type = this.memberType(node);
    const signature = required ? `${propertyName(name)}: ${type};` : optional(name, type);
    return `${commentOn(node)}${this.view.received ? 'readonly ' : ''}${signature}`;
  }

  /** Of a leaf-list, that of one entry. */
  valueType(node: LeafSchema | LeafListSchema): string {
    const home = this.view.received ? undefined : node.module;
    return unionType(valueTypes(node.type, this.surroundings.declarations, home));
  }

  private memberType(node: DataSchema): string {
    const { received } = this.view;
    const arrayOf = (type: string) => `${received ? 'readonly ' : ''}${type}[]`;
    switch (node.kind) {
      case 'container':
        return this.nameOf(node);
      case 'list':
        return arrayOf(this.nameOf(node));
      case 'anydata':
        return 'Record<string, unknown>';
      case 'anyxml':
        return 'unknown';
      default: {
        const type = this.valueType(node);
        return node.kind === 'leaf' ? type : arrayOf(type.includes(' | ') ? `(${type})` : type);
      }
    }
  }
}
