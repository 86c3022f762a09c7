// JSON text as block YAML that means the same in YAML 1.2 and in 1.1, which Ansible reads.

/** `[null]`, the value of an `empty` leaf, stays on its line. */
const TOKEN = /[\s,:]*("[^"\\]*(?:\\.[^"\\]*)*"|\[null\]|[{}[\]]|[\w.+-]+(?=[\s,\]}]))/y;
const WORDS = /^[A-Za-z/](?:[\w./@+= -]|:(?! ))*$/;
const NOT_A_STRING = /^(?:y|n|yes|no|on|off|true|false|null|e[+-]?\d+)$|[ :]$/i;
/** What YAML forbids or takes for a line break, and what reorders text on a terminal. */
const TO_ESCAPE = /[\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ufeff\ufffe\uffff]/g;
const LONGEST_IMPLICIT_KEY = 1000;

function scalarOf(json: string): string {
  if (json[0] !== '"') {
    // YAML 1.1 knows a float only by its point, and an exponent only by its sign.
    const [, whole, fraction = '.0', sign, power] =
      /^(-?\d+)(\.\d+)?e([+-]?)(\d+)$/i.exec(json) ?? [];
    return whole ? `${whole}${fraction}e${sign || '+'}${power}` : json;
  }
  const inner = json.slice(1, -1);
  if (inner.length < LONGEST_IMPLICIT_KEY && WORDS.test(inner) && !NOT_A_STRING.test(inner))
    return inner;
  return json.replace(
    TO_ESCAPE,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

interface Level {
  readonly isMapping: boolean;
  readonly indent: string;
  /** What comes before its first key or item. Undefined once that is written. */
  lead: string | undefined;
}

/** Takes one well-formed JSON value in pieces, split anywhere. */
export class YamlWriter {
  private readonly levels: Level[] = [];
  private rest = '';
  private hasKey = false;

  write(piece: string): string {
    const json = this.rest + piece;
    let [yaml, end] = ['', 0];
    TOKEN.lastIndex = 0;
    for (let match; (match = TOKEN.exec(json)); end = TOKEN.lastIndex) {
      yaml += this.take(match[1] as string);
    }
    this.rest = json.slice(end);
    return yaml;
  }

  private take(token: string): string {
    const level = this.levels.at(-1);
    if (token === '}' || token === ']') {
      this.levels.pop();
      if (level?.lead === undefined) return '';
      return `${this.levels.length > 0 ? ' ' : ''}${token === '}' ? '{}' : '[]'}\n`;
    }
    let start = '';
    if (level && !this.hasKey) {
      start = level.lead ?? level.indent;
      level.lead = undefined;
      if (level.isMapping) {
        this.hasKey = true;
        const key = scalarOf(token);
        return (
          start + (key.length > LONGEST_IMPLICIT_KEY ? `? ${key}\n${level.indent}:` : `${key}:`)
        );
      }
      start += '-';
    }
    this.hasKey = false;
    if (token !== '{' && token !== '[') return `${start}${level ? ' ' : ''}${scalarOf(token)}\n`;
    const indent = level ? `${level.indent}  ` : '';
    const lead = level ? (level.isMapping ? `\n${indent}` : ' ') : '';
    this.levels.push({ isMapping: token === '{', indent, lead });
    return start;
  }
}

/** The JSON is an object or an array. */
export function* yamlOf(json: Iterable<string>): Generator<string, void> {
  const writer = new YamlWriter();
  for (const piece of json) yield writer.write(piece);
}

export const toYaml = (value: object): string => new YamlWriter().write(JSON.stringify(value));
