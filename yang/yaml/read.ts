// YAML is read as the JSON of RFC 7951, so that one decoder serves both. No scalar loses its
// spelling on the way, and `typedInput` then lets the schema say what it is.
import { loadYaml } from '#yaml';
import type { Alias, ParsedNode, Scalar, YAMLMap } from 'yaml';
import { MAX_DEPTH, MAX_YAML_MIB } from '../codec/limits.js';
import { Lines } from '../codec/lines.js';
import { Origin } from '../codec/origin.js';
import { type ErrorTag, YangError } from '../error.js';
import { falseSpaceIn, syntaxFaultOf } from './syntax-fault.js';

type Member = { readonly key: ParsedNode; readonly value: ParsedNode | null };

const JSON_LITERAL = /^(?:true|false|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;
const NULL = /^(?:|~|null|Null|NULL)$/;
const STANDARD_TAG = /^tag:yaml.org,2002:(str|binary|int|float|bool|null|timestamp|map|seq|merge)$/;
/** Ansible's `!unsafe` marks a string that is no template. */
const STRING_TAG = /^(?:!|!unsafe|tag:yaml.org,2002:str)$/;
/** With its aliases written out, a text may be this many times as long, or else that long. */
const [MOST_GROWTH, ALWAYS_ALLOWED] = [50, 2 ** 20];

/** Throws a YangError if the text is not one YAML mapping of at most `most` characters. */
export function yamlAsJson(text: string, file?: string, most = MAX_YAML_MIB * 2 ** 20) {
  return new Translator(text, file, most).translate();
}

class Translator {
  private readonly yaml = loadYaml();
  private readonly origin: Origin;
  private readonly targets = new Map<Alias, ParsedNode>();
  private readonly pieces: string[] = [];
  private length = 0;
  private allowance: number;
  /** The outermost alias that is being written out. */
  private alias: ParsedNode | undefined;

  constructor(
    private readonly text: string,
    private readonly file: string | undefined,
    private readonly most: number,
  ) {
    this.origin = new Origin(text, true);
    this.allowance = Math.min(Math.max(text.length * MOST_GROWTH, ALWAYS_ALLOWED), 4 * most);
  }

  translate(): { text: string; origin: Origin } {
    const top = this.parse();
    this.link(top, new Map(), []);
    this.write(top, top, 0);
    return { text: this.pieces.join(''), origin: this.origin };
  }

  private parse(): ParsedNode {
    const { most, yaml } = this;
    // YAML 1.2 5.4: a lone CR breaks a line, which the library does not know.
    const text = this.text.replace(/\r(?!\n)/g, '\n');
    if (text.length > most) {
      const size = most < 2 ** 20 ? `${most / 2 ** 10} KiB` : `${most / 2 ** 20} MiB`;
      this.refuse(0, `The input is neither XML nor JSON, and YAML may have ${size}.`, 'too-big');
    }
    // The library's own search for equal keys is quadratic.
    const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false } as const;
    const documents = yaml.parseAllDocuments(text, { ...options, resolveKnownTags: false });
    for (const error of documents.flatMap(({ errors }) => errors)) {
      if (error.code === 'RESOURCE_EXHAUSTION') {
        this.refuse(error.pos[0], `Values are nested more than ${MAX_DEPTH} deep.`, 'too-big');
      }
      const { offset, message } = syntaxFaultOf(text, error);
      this.refuse(offset, message);
    }
    const [top, second] = documents.flatMap(({ contents }) =>
      !contents || (yaml.isScalar(contents) && contents.source === '') ? [] : [contents],
    );
    if (!top) this.refuse(0, 'The input is empty. Empty data is written {} or <config/>.');
    if (second) this.refuse(second, 'This is a second YAML document. A file holds one.');
    if (yaml.isMap(top)) return top;
    const message = 'The input is neither XML nor JSON, nor a YAML mapping ("module:name": …).';
    return this.refuse(top, message);
  }

  /** An alias means the last anchor of its name before it. */
  private link(node: ParsedNode | null, anchors: Map<string, ParsedNode>, open: ParsedNode[]) {
    const { yaml } = this;
    if (!node) return;
    if (yaml.isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) this.refuse(node, `No anchor "&${node.source}" comes before this alias.`);
      if (open.includes(target)) this.refuse(node, `"*${node.source}" is inside its own anchor.`);
      return void this.targets.set(node, target);
    }
    if (node.anchor) anchors.set(node.anchor, node);
    if (node.tag && !STANDARD_TAG.test(node.tag) && !STRING_TAG.test(node.tag)) {
      this.refuse(node, `The YAML tag "${node.tag}" has no meaning here. Write the value itself.`);
    }
    if (yaml.isScalar(node)) return;
    this.checkDepth(node, open.push(node));
    for (const item of node.items) {
      const parts = 'key' in item ? [item.key, item.value] : [item];
      for (const part of parts) this.link(part, anchors, open);
    }
    open.pop();
  }

  /** `parent` stands in for a value that is left out. */
  private write(node: ParsedNode | null, parent: ParsedNode, depth: number): void {
    const { yaml } = this;
    if (!node) return this.emit('null', parent);
    if (yaml.isAlias(node)) return this.follow(node, (target) => this.write(target, node, depth));
    if (yaml.isScalar(node)) return this.emit(jsonOf(node), node);
    this.checkDepth(node, depth + 1);
    let separator = '';
    if (yaml.isSeq(node)) {
      this.emit('[', node);
      for (const item of node.items) {
        this.emit(separator);
        this.write(item, node, depth + 1);
        separator = ',';
      }
      return this.emit(']');
    }
    this.emit('{', node);
    for (const [name, { key, value }] of this.membersOf(node, depth)) {
      this.emit(separator);
      this.emit(`${JSON.stringify(name)}:`, key);
      this.write(value, key, depth + 1);
      separator = ',';
    }
    this.emit('}');
  }

  /** With what `<<` merges in. A mapping's own keys prevail, and then the first that is merged. */
  private membersOf(map: YAMLMap.Parsed, depth: number): Map<string, Member> {
    const { yaml } = this;
    const members = new Map<string, Member>();
    const merged: ParsedNode[] = [];
    for (const { key, value } of map.items) {
      const scalar = this.resolve(key);
      if (!yaml.isScalar(scalar)) {
        const advice = yaml.isMap(scalar) ? ' If this is a {{ template }}, render it first.' : '';
        this.refuse(key, `A key is a name, not a mapping or a sequence.${advice}`);
      }
      const name = scalar.source;
      const space = scalar.type === 'PLAIN' && falseSpaceIn(name, scalar.range[0]);
      if (space) this.refuse(space.offset, space.message);
      if (name === '<<' && scalar.type === 'PLAIN') {
        const given = this.resolve(value ?? key);
        for (const each of yaml.isSeq(given) ? given.items : [value ?? key]) merged.push(each);
      } else if (members.size === members.set(name, { key, value }).size) {
        this.refuse(key, `The key "${name}" is given twice. Keep one, or join their contents.`);
      }
    }
    for (const each of merged) {
      this.follow(each, (other) => {
        if (!yaml.isMap(other)) this.refuse(each, '"<<" takes a mapping, or a sequence of them.');
        this.checkDepth(each, depth + 1);
        this.spend(1 + other.items.length, each);
        for (const [name, member] of this.membersOf(other, depth + 1)) {
          this.spend(1, each);
          if (!members.has(name)) members.set(name, member);
        }
      });
    }
    return members;
  }

  private resolve(node: ParsedNode): ParsedNode {
    return this.targets.get(node as Alias) ?? node;
  }

  private follow(node: ParsedNode, use: (target: ParsedNode) => void): void {
    const outer = this.alias;
    this.alias ??= node;
    use(this.resolve(node));
    this.alias = outer;
  }

  private emit(json: string, node?: ParsedNode): void {
    if (json === '') return;
    if (node) {
      this.spend(json.length + 2, node);
      this.origin.note(this.length, node.range[0]);
    }
    this.pieces.push(json);
    this.length += json.length;
  }

  private spend(amount: number, node: ParsedNode): void {
    if ((this.allowance -= amount) >= 0) return;
    const message = 'The aliases make the data too large. Write out more of it, or use JSON.';
    this.refuse(this.alias ?? node, message, 'too-big');
  }

  private checkDepth(node: ParsedNode, depth: number): void {
    if (depth <= MAX_DEPTH) return;
    this.refuse(node, `Values are nested more than ${MAX_DEPTH} deep.`, 'too-big');
  }

  private refuse(at: ParsedNode | number, message: string, tag?: ErrorTag): never {
    const place = new Lines(this.text).positionAt(typeof at === 'number' ? at : at.range[0]);
    const position = { file: this.file, ...place };
    throw new YangError({ tag: tag ?? 'malformed-message', message, position });
  }
}

function jsonOf({ source, type, tag = '' }: Scalar.Parsed): string {
  if (tag.endsWith(':binary')) return JSON.stringify(source.replace(/\s/g, ''));
  if (type !== 'PLAIN' || STRING_TAG.test(tag)) return JSON.stringify(source);
  if (NULL.test(source)) return 'null';
  return JSON_LITERAL.test(source) ? source : JSON.stringify(source);
}
