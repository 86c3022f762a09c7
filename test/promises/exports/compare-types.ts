// The compiler alone would let an optional member go, and a method's parameter narrow. So this walks
// two types side by side, and asks the compiler about what lies at the ends.
import ts from 'typescript';
import { isForeign } from './entry-points.js';

/**
 * Who makes the values. What the `package` makes may gain members but not alternatives, and what the
 * `program` makes may gain alternatives and optional members. Of `either`, nothing may be taken away.
 */
export type Maker = 'package' | 'program' | 'either';

const OPPOSITE = { package: 'program', program: 'package', either: 'either' } as const;

/** Types that have one maker, even where a signature lets the other side hand them on. */
const MAKERS: Readonly<Record<string, Maker>> = { Adapter: 'program', PathStep: 'either' };

const within = (step: string, breaks: string[]) => breaks.map((each) => step + each);
const isOptional = (member: ts.Symbol) => (member.flags & ts.SymbolFlags.Optional) !== 0;

export class TypeComparison {
  private readonly known = new Map<ts.Type, Map<ts.Type, Partial<Record<Maker, string[]>>>>();

  constructor(private readonly checker: ts.TypeChecker) {}

  /** Each is a path from the type, and what broke there, as in `.close(): is gone`. */
  breaks(released: ts.Type, today: ts.Type, usualMaker: Maker): string[] {
    const [before, after] = [this.erased(released), this.erased(today)];
    if (before === after) return [];
    const maker = MAKERS[before.symbol?.name] ?? usualMaker;
    const pairs = this.known.get(before) ?? new Map();
    const results = pairs.get(after) ?? {};
    this.known.set(before, pairs.set(after, results));
    if (results[maker]) return results[maker];
    // A type that contains itself is taken to fit there.
    results[maker] = [];
    return (results[maker] = this.compare(before, after, maker));
  }

  private compare(before: ts.Type, after: ts.Type, maker: Maker): string[] {
    if (before.isUnion() || after.isUnion()) return this.unionBreaks(before, after, maker);
    const [outer, outerNow] = [before, after].map((type) => (type as ts.TypeReference).target);
    const isContainer = outer && (isForeign(outer.symbol) || this.checker.isTupleType(before));
    if (isContainer && outer === outerNow) {
      const [inner, innerNow] = [before, after].map((type) =>
        this.checker.getTypeArguments(type as ts.TypeReference),
      );
      return inner!.flatMap((type, index) => this.breaks(type, innerNow![index]!, maker));
    }
    if (this.isOwnObject(before) && this.isOwnObject(after)) {
      return [
        ...this.memberBreaks(before, after, maker),
        ...this.indexBreaks(before, after, maker),
        ...this.signatureBreaks(before, after, maker),
      ];
    }
    const [from, to] = maker === 'package' ? [after, before] : [before, after];
    // A result that nobody could use may become anything.
    const isVoid = maker !== 'program' && before.flags & ts.TypeFlags.Void;
    if (isVoid || this.checker.isTypeAssignableTo(from, to)) return [];
    return [`: was ${this.text(before)} and is ${this.text(after)}`];
  }

  private unionBreaks(before: ts.Type, after: ts.Type, maker: Maker): string[] {
    const [old, now] = [before, after].map((type) => (type.isUnion() ? type.types : [type]));
    const closest = (attempts: string[][], otherwise: string) => {
      if (attempts.some((breaks) => breaks.length === 0)) return [];
      const inner = attempts.filter((breaks) => breaks.every((each) => !each.startsWith(':')));
      return inner.sort((a, b) => a.length - b.length)[0] ?? [otherwise];
    };
    // A program that compares a result with a word no longer compiles once the word is gone.
    const kept = maker === 'package' ? old!.filter((type) => type.isStringLiteral()) : old!;
    const lost = kept.flatMap((type) =>
      closest(
        now!.map((each) => this.breaks(type, each, maker)),
        `: can no longer be ${this.text(type)}`,
      ),
    );
    const gained = (maker === 'package' ? now! : []).flatMap((type) =>
      closest(
        old!.map((each) => this.breaks(each, type, maker)),
        `: may now be ${this.text(type)}`,
      ),
    );
    return [...new Set([...lost, ...gained])];
  }

  private memberBreaks(before: ts.Type, after: ts.Type, maker: Maker): string[] {
    const [old, now] = [this.membersOf(before), this.membersOf(after)];
    const typeOf = (member: ts.Symbol) => this.checker.getTypeOfSymbol(member);
    const kept = [...old].flatMap(([name, member]) => {
      const today = now.get(name);
      if (!today) return `.${name}: is gone`;
      return within(`.${name}`, this.breaks(typeOf(member), typeOf(today), maker));
    });
    const demanded = [...now].filter(
      ([name, member]) =>
        maker === 'program' &&
        !isOptional(member) &&
        (!old.has(name) || isOptional(old.get(name)!)),
    );
    return [...kept, ...demanded.map(([name]) => `.${name}: is now required`)];
  }

  private indexBreaks(before: ts.Type, after: ts.Type, maker: Maker): string[] {
    const [old, now] = [before.getStringIndexType(), after.getStringIndexType()];
    return old ? within('[string]', now ? this.breaks(old, now, maker) : [': is gone']) : [];
  }

  private signatureBreaks(before: ts.Type, after: ts.Type, maker: Maker): string[] {
    return [ts.SignatureKind.Call, ts.SignatureKind.Construct].flatMap((kind) =>
      this.checker.getSignaturesOfType(before, kind).flatMap((signature) => {
        const overloads = this.checker.getSignaturesOfType(after, kind);
        const attempts = overloads.map((each) => this.callBreaks(signature, each, maker));
        return attempts.sort((a, b) => a.length - b.length)[0] ?? '(): is gone';
      }),
    );
  }

  private callBreaks(before: ts.Signature, after: ts.Signature, maker: Maker): string[] {
    const isNeeded = (parameter?: ts.Symbol) => {
      const node = parameter?.valueDeclaration as ts.ParameterDeclaration | undefined;
      return node && !node.dotDotDotToken && !this.checker.isOptionalParameter(node);
    };
    const kept = before.parameters.flatMap(({ name }, index) => {
      if (!after.parameters[index]) return `(${name}): is gone`;
      const [old, now] = [before, after].map((each) => each.getTypeParameterAtPosition(index));
      return within(`(${name})`, this.breaks(old!, now!, OPPOSITE[maker]));
    });
    const demanded = after.parameters.filter(
      (each, index) => maker === 'package' && isNeeded(each) && !isNeeded(before.parameters[index]),
    );
    const isLessGeneric =
      (after.typeParameters?.length ?? 0) < (before.typeParameters?.length ?? 0);
    return [
      ...kept,
      ...demanded.map(({ name }) => `(${name}): is now required`),
      ...(isLessGeneric ? ['(): has lost a type parameter'] : []),
      ...within('()', this.breaks(before.getReturnType(), after.getReturnType(), maker)),
    ];
  }

  private membersOf(type: ts.Type): Map<string, ts.Symbol> {
    const isPublic = ({ name, valueDeclaration: node }: ts.Symbol) =>
      !/^(#|prototype$)/.test(name) &&
      !(node && ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Private);
    const members = this.checker.getPropertiesOfType(type).filter(isPublic);
    return new Map(members.map((member) => [member.name, member]));
  }

  /** Also what `Partial`, `Record` and their like make. */
  private isOwnObject(type: ts.Type): boolean {
    if (type.isIntersection()) return type.types.every((each) => this.isOwnObject(each));
    if (!(type.flags & ts.TypeFlags.Object) || this.checker.isTupleType(type)) return false;
    const isMapped = (type as ts.ObjectType).objectFlags & ts.ObjectFlags.Mapped;
    return Boolean(isMapped) || !isForeign(type.symbol);
  }

  /** The type parameters of two declarations are never the same, so their bounds stand in. */
  private erased(type: ts.Type): ts.Type {
    if (!(type.flags & (ts.TypeFlags.Instantiable | ts.TypeFlags.Intersection))) return type;
    return this.checker.getBaseConstraintOfType(type) ?? this.checker.getUnknownType();
  }

  private text(type: ts.Type): string {
    return this.checker.typeToString(type);
  }
}
