// Each statement's argument and substatements, from RFC 7950 14 and RFC 6020 12.
import * as form from './arguments.js';
import type { Statement, YangVersion } from './statement.js';

export interface Cardinality {
  readonly repeatable: boolean;
}

export interface Rule {
  /** Absent if it takes none. */
  readonly argument?: form.ArgumentForm;
  readonly substatements: Readonly<Record<YangVersion, ReadonlyMap<string, Cardinality>>>;
  /** The substatements that it cannot do without, in either version. */
  readonly required: readonly string[];
}

/**
 * Substatements are written `once`, `optional?` or `repeatable*`. Those of `sinceVersion11` are
 * added in YANG 1.1, or change their cardinality there.
 */
function rule(argument?: form.ArgumentForm, always = '', sinceVersion11 = ''): Rule {
  const table = (text: string) =>
    new Map(
      (text.match(/\S+/g) ?? []).map((word) => [
        word.replace(/[?*]$/, ''),
        { repeatable: word.endsWith('*') },
      ]),
    );
  return {
    argument,
    substatements: { '1': table(always), '1.1': table(`${always} ${sinceVersion11}`) },
    required: always.match(/\S+/g)?.filter((word) => !/[?*]$/.test(word)) ?? [],
  };
}

const DOCUMENTED = 'description? reference?';
const DEFINITION = `status? ${DOCUMENTED}`;
const CONDITIONAL = `when? if-feature* ${DEFINITION}`;
const DATA_NODE = `${CONDITIONAL} must* config?`;
const RESTRICTION = `error-message? error-app-tag? ${DOCUMENTED}`;
const SCOPE = 'typedef* grouping*';
const SHORT_CASES = 'container* leaf* leaf-list* list* anyxml*';
const DATA = `${SHORT_CASES} choice* uses*`;
const NESTED = 'anydata* action* notification*';
const ELEMENTS = 'min-elements? max-elements?';
const BODY = `yang-version? import* include* organization? contact? ${DOCUMENTED} revision*
  extension* feature* identity* ${SCOPE} ${DATA} augment* rpc* notification* deviation*`;
const AUGMENT = `${CONDITIONAL} ${DATA} case*`;

const TEXT = rule(form.TEXT);
const FLAG = rule(form.BOOLEAN);
const ANY = rule(form.IDENTIFIER, `${DATA_NODE} mandatory?`);
const OPERATION = rule(form.IDENTIFIER, `if-feature* ${DEFINITION} ${SCOPE} input? output?`);
const PARAMETERS = rule(undefined, `${SCOPE} ${DATA}`, 'anydata* must*');
const DEVIATE = form.oneOf('not-supported', 'add', 'replace', 'delete');

const RULES = new Map(
  Object.entries({
    action: OPERATION,
    anydata: ANY,
    anyxml: ANY,
    argument: rule(form.IDENTIFIER, 'yin-element?'),
    augment: rule(form.ABSOLUTE_ID, AUGMENT, NESTED),
    base: rule(form.REFERENCE),
    'belongs-to': rule(form.IDENTIFIER, 'prefix'),
    bit: rule(form.IDENTIFIER, `position? ${DEFINITION}`, 'if-feature*'),
    case: rule(form.IDENTIFIER, `${CONDITIONAL} ${DATA}`, 'anydata*'),
    choice: rule(
      form.IDENTIFIER,
      `${CONDITIONAL} default? config? mandatory? case* ${SHORT_CASES}`,
      'anydata* choice*',
    ),
    config: FLAG,
    contact: TEXT,
    container: rule(form.IDENTIFIER, `${DATA_NODE} presence? ${SCOPE} ${DATA}`, NESTED),
    default: TEXT,
    description: TEXT,
    deviate: rule(DEVIATE),
    deviation: rule(form.ABSOLUTE_ID, `${DOCUMENTED} deviate*`),
    enum: rule(form.ENUM_NAME, `value? ${DEFINITION}`, 'if-feature*'),
    'error-app-tag': TEXT,
    'error-message': TEXT,
    extension: rule(form.IDENTIFIER, `argument? ${DEFINITION}`),
    feature: rule(form.IDENTIFIER, `if-feature* ${DEFINITION}`),
    'fraction-digits': rule(form.integer(1, 18)),
    grouping: rule(form.IDENTIFIER, `${DEFINITION} ${SCOPE} ${DATA}`, NESTED),
    identity: rule(form.IDENTIFIER, `base? ${DEFINITION}`, 'base* if-feature*'),
    'if-feature': TEXT,
    import: rule(form.IDENTIFIER, 'prefix revision-date?', DOCUMENTED),
    include: rule(form.IDENTIFIER, 'revision-date?', DOCUMENTED),
    input: PARAMETERS,
    key: rule(form.KEYS),
    leaf: rule(form.IDENTIFIER, `${DATA_NODE} type units? default? mandatory?`),
    'leaf-list': rule(
      form.IDENTIFIER,
      `${DATA_NODE} type units? ${ELEMENTS} ordered-by?`,
      'default*',
    ),
    length: rule(form.TEXT, RESTRICTION),
    list: rule(
      form.IDENTIFIER,
      `${DATA_NODE} key? unique* ${ELEMENTS} ordered-by? ${SCOPE} ${DATA}`,
      NESTED,
    ),
    mandatory: FLAG,
    'max-elements': rule(form.MAXIMUM),
    'min-elements': rule(form.COUNT),
    modifier: rule(form.oneOf('invert-match')),
    module: rule(form.IDENTIFIER, `namespace prefix ${BODY}`, 'anydata*'),
    must: rule(form.TEXT, RESTRICTION),
    namespace: rule(form.URI),
    notification: rule(
      form.IDENTIFIER,
      `if-feature* ${DEFINITION} ${SCOPE} ${DATA}`,
      'anydata* must*',
    ),
    'ordered-by': rule(form.oneOf('user', 'system')),
    organization: TEXT,
    output: PARAMETERS,
    path: TEXT,
    pattern: rule(form.TEXT, RESTRICTION, 'modifier?'),
    position: rule(form.integer(0, 2 ** 32 - 1)),
    prefix: rule(form.IDENTIFIER),
    presence: TEXT,
    range: rule(form.TEXT, RESTRICTION),
    reference: TEXT,
    refine: rule(
      form.DESCENDANT_ID,
      `must* presence? default? config? mandatory? ${ELEMENTS} ${DOCUMENTED}`,
      'if-feature* default*',
    ),
    'require-instance': FLAG,
    revision: rule(form.DATE, DOCUMENTED),
    'revision-date': rule(form.DATE),
    rpc: OPERATION,
    status: rule(form.oneOf('current', 'deprecated', 'obsolete')),
    submodule: rule(form.IDENTIFIER, `belongs-to ${BODY}`, 'anydata*'),
    type: rule(
      form.REFERENCE,
      'range? fraction-digits? length? pattern* enum* bit* path? require-instance? base? type*',
      'base*',
    ),
    typedef: rule(form.IDENTIFIER, `type units? default? ${DEFINITION}`),
    unique: rule(form.DESCENDANT_IDS),
    units: TEXT,
    uses: rule(form.REFERENCE, `${CONDITIONAL} refine* augment*`),
    value: rule(form.integer(-(2 ** 31), 2 ** 31 - 1)),
    when: rule(form.TEXT, DOCUMENTED),
    'yang-version': rule(form.oneOf('1', '1.1')),
    'yin-element': FLAG,
  }),
);

const USES_AUGMENT = rule(form.DESCENDANT_ID, AUGMENT, NESTED);
const PROPERTIES = `units? default? config? mandatory? ${ELEMENTS}`;
const DEVIATES = new Map([
  ['add', rule(DEVIATE, `${PROPERTIES} must* unique*`, 'default*')],
  ['replace', rule(DEVIATE, `${PROPERTIES} type?`)],
  ['delete', rule(DEVIATE, 'units? default? must* unique*', 'default*')],
]);

/** The extensions that the compiler implements, by `module:name`. */
export const EXTENSION_RULES = {
  /** RFC 7952 3. */
  'ietf-yang-metadata:annotation': rule(form.IDENTIFIER, `type units? if-feature* ${DEFINITION}`),
  /** RFC 8040 8. */
  'ietf-restconf:yang-data': rule(form.TEXT, `${DATA} ${DOCUMENTED}`, 'anydata*'),
  /** RFC 8791 4. */
  'ietf-yang-structure-ext:structure': rule(
    form.IDENTIFIER,
    `must* ${DEFINITION} ${SCOPE} ${DATA}`,
    'anydata*',
  ),
  'ietf-yang-structure-ext:augment-structure': rule(
    form.ABSOLUTE_ID,
    `${DEFINITION} ${DATA} case*`,
    'anydata*',
  ),
};

export function ruleFor({
  keyword,
  argument,
  parent,
}: Pick<Statement, 'keyword' | 'argument'> & { parent?: { keyword: string } }): Rule | undefined {
  if (keyword === 'augment' && parent?.keyword === 'uses') return USES_AUGMENT;
  return (keyword === 'deviate' ? DEVIATES.get(argument) : undefined) ?? RULES.get(keyword);
}

/** Whether statements of a kind may have this substatement. */
export function cardinalityIn(
  parent: string,
  keyword: string,
  version: YangVersion = '1.1',
): Cardinality | undefined {
  return RULES.get(parent)?.substatements[version].get(keyword);
}

const SECTIONS = [
  ['yang-version', 'namespace', 'prefix', 'belongs-to'],
  ['import', 'include'],
  ['organization', 'contact', 'description', 'reference'],
  ['revision'],
];

/** The rank of the part of a module that a top-level statement belongs to. The body is last. */
export function sectionOf({ keyword }: Statement): number {
  const section = SECTIONS.findIndex((keywords) => keywords.includes(keyword));
  return section < 0 ? SECTIONS.length : section;
}

/** The statements that define a schema node. */
export const NODE_KEYWORDS: ReadonlySet<string> = new Set([
  ...['container', 'list', 'leaf', 'leaf-list', 'anydata', 'anyxml', 'choice', 'case'],
  ...['rpc', 'action', 'input', 'output', 'notification'],
]);
