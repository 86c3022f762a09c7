import { describe, expect, it } from 'vitest';
import { joinPieces } from '../../../yang/codec/print.js';
import { EDIT_FORMATS } from '../../../yang/document/kinds.js';
import { readEdits } from '../../../yang/document/read-file.js';
import { sourceFileOf } from '../../../yang/document/source-file.js';
import { writeChanges } from '../../../yang/document/write-changes.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { diff } from '../../../yang/edit/diff.js';
import { branchFromObject, branchToObject } from '../../../yang/json/objects.js';
import { Random } from '../../support/random.js';
import { RandomData } from '../../support/random-data.js';
import { model, NC, problemsIn, schema, treeOf, write } from '../../support/zoo.js';

describe('for random trees', () => {
  it('every encoding gives back the same tree', () => {
    const data = new RandomData(schema, new Random(1), { state: true });
    for (let round = 0; round < 200; round++) {
      const tree = data.tree();
      const expected = write(tree, 'json');
      const copies = [
        ...[true, false]
          .flatMap((pretty) => [write(tree, 'xml', pretty), write(tree, 'json', pretty)])
          .map(treeOf),
        branchFromObject(schema, schema.root, branchToObject(tree)),
      ];
      for (const copy of copies) expect(write(copy, 'json')).toBe(expected);
      expect(JSON.stringify(branchToObject(tree))).toBe(expected);
    }
  });

  it.each(EDIT_FORMATS)('applying the diff as %s gives the target', (format) => {
    const data = new RandomData(schema, new Random(2), { maxEntries: 8 });
    for (let round = 0; round < 200; round++) {
      const [before, after] = [data.tree(), data.tree()];
      const text = joinPieces(writeChanges(schema, diff(before, after), format));
      const edited = applyEdits(before, readEdits(schema, sourceFileOf(text)));
      expect(write(edited, 'json', true), text).toBe(write(after, 'json', true));
    }
  });
});

describe('damaged documents', () => {
  const FRAGMENTS = [
    ...'<>&"\'{}[],:\\/@=\0\ud800é',
    ...[
      '</',
      '/>',
      ']]>',
      '<![CDATA[',
      '<!--',
      '<?',
      '&#0;',
      ' xmlns=""',
      ' xmlns:z=""',
      'null',
      '[null]',
      '1e999',
    ],
    ...[
      ' operation="delete"',
      ' insert="after"',
      ` key="[name='a']"`,
      ' value="a"',
      ' default="true"',
      ` xmlns="${NC}"`,
    ],
    ...[
      '"@":{},',
      '"@tag":[{},null],',
      '"@name":1,',
      '"__proto__":{},',
      '{"@xml":"<a>"}',
      '<config>',
      '<feed/>',
      '<count/>',
    ],
  ];

  function damaged(text: string, random: Random): string {
    const marks = [...text.matchAll(random.chance(0.5) ? /[>{]|(?=>)|":/g : /[^]/g)];
    const mark = random.pick(marks);
    const at = mark ? mark.index + mark[0].length : 0;
    const other = random.below(text.length);
    const insert = random.pick([
      random.pick(FRAGMENTS),
      random.pick(FRAGMENTS),
      '',
      text.slice(other, other + 40),
    ]);
    return text.slice(0, at) + insert + text.slice(at + random.pick([0, 0, 1, 12]));
  }

  it.each(['xml', 'json'] as const)('in %s give only structured errors', (encoding) => {
    const random = new Random(3);
    const data = new RandomData(schema, random, { density: 0.4 });
    const tags = new Set<string>();
    for (let round = 0; round < 1000; round++) {
      const [tree, other] = [data.tree(), data.tree()];
      const format =
        encoding === 'xml' ? random.pick(['edit-config', 'yang-patch-xml'] as const) : 'yang-patch';
      const isEdit = random.chance(0.4);
      let text = isEdit
        ? joinPieces(writeChanges(schema, diff(tree, other), format))
        : write(tree, encoding);
      do text = damaged(text, random);
      while (random.chance(0.3));
      const type = isEdit
        ? 'edit'
        : random.pick(['config', 'state', 'edit', 'rpc', 'notification', 'structure'] as const);
      const problems = [
        ...model.validate(text, { type, datastore: write(tree, 'json') }),
        ...problemsIn(() => model.convert(model.convert(text))),
      ];
      for (const { tag } of problems) tags.add(tag);
    }
    // The damage must reach past the parser.
    expect([...tags]).toEqual(
      expect.arrayContaining(['malformed-message', 'invalid-value', 'unknown-element']),
    );
  });
});
