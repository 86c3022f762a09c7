import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { Branch } from '../../../yang/data/tree.js';
import { applyEdits } from '../../../yang/edit/apply.js';
import { branchToObject } from '../../../yang/json/objects.js';
import { Validator } from '../../../yang/validation/validator.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { program } from '../../support/needs.js';
import { CASES, moduleOf } from './cases.js';
import { fixture, RandomEdits, schemaNamed } from './random-edits.js';

describeNeeding([program('yanglint', 'libyang2-tools')], 'yanglint', () => {
  const folder = mkdtempSync(join(tmpdir(), 'yangway-'));
  afterAll(() => rmSync(folder, { recursive: true }));

  function ask(module: string, document: object, type = 'config') {
    const file = join(folder, 'data.json');
    writeFileSync(file, JSON.stringify(document));
    const { status, stderr } = spawnSync('yanglint', ['-t', type, module, file]);
    return { accepts: status === 0, why: `${JSON.stringify(document)}\n${stderr}` };
  }

  it.each(CASES)('agrees on $name', (example) => {
    const module = join(folder, 'm.yang');
    writeFileSync(module, moduleOf(example));
    for (const [top, ...errors] of example.documents) {
      const { accepts, why } = ask(module, { 'm:top': top }, example.content && 'data');
      expect(accepts, why).toBe(errors.length === 0);
    }
  });

  // Not "aggregates": libyang counts a default under a false `when` in `unique` (RFC 7950 7.6.1
  // says it is not in use), and puts white space into the string-value of an entry.
  it.each(['references', 'conditions'])('agrees on random documents of %s', (name) => {
    const schema = schemaNamed(name);
    const validator = new Validator(schema);
    const random = new RandomEdits(schema, 7950);
    // libyang does not show a `when` the defaults in a top-level container that is left out.
    const containers = schema.root.dataChildren.filter(({ kind }) => kind === 'container');
    const empty = Object.fromEntries(containers.map((node) => [`${name}:${node.name}`, {}]));
    let valid = new Branch(schema.root);
    for (let round = 0; round < 150; round++) {
      const edited = applyEdits(valid, random.request());
      const errors = validator.validate(edited);
      const { accepts, why } = ask(fixture(name), { ...empty, ...branchToObject(edited) });
      expect(errors.length === 0, `${why}${errors[0]?.message}`).toBe(accepts);
      if (accepts && errors.length === 0) valid = edited;
    }
  });
});
