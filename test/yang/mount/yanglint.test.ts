import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadModel } from '../../../yang/files/load-model.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { projectText } from '../../support/manual.js';
import { EXT_DATA, JOB, MODULES, PORT_DATA } from '../../support/mounts.js';
import { PROJECT, program } from '../../support/needs.js';
import { scratchFolder } from '../../support/scratch.js';

const guests = (red: object, blue?: object) => ({
  ...PORT_DATA,
  'host:guest': [{ name: 'red', root: red }, ...(blue ? [{ name: 'blue', root: blue }] : [])],
});
const app = (content: object) => ({ 'app:app': content });
const slot = (content: object) => ({ ...PORT_DATA, 'host:slot': [{ id: 1, ...content }] });
const OWN = { 'ports:ports': { port: [{ name: 'own' }] } };

const TAG = "/app:app/tag[.='t']";

type Case = [name: string, isValid: boolean, data: object];

const CASES: Case[] = [
  ['a value', true, guests(app({ level: 1 }))],
  ['a value out of range', false, guests(app({ level: 256 }))],
  ['a feature that the library does not list', false, guests(app({ turbo: true }))],
  ['mounted data at the top', false, app({ level: 1 })],
  ['a missing mandatory leaf', false, guests({ 'app:job': [{ name: 'j' }] })],
  ['a true when', true, guests(app({ mode: 'app:fast', burst: 1 }), app({ mode: 'app:slow' }))],
  ['a false when', false, guests(app({ mode: 'app:fast' }), app({ mode: 'app:slow', burst: 1 }))],
  ['a leafref within the instance', true, guests(app({ tag: ['t'], main: 't' }))],
  ['a leafref to another instance', false, guests(app({ tag: ['t'] }), app({ main: 't' }))],
  ['a referenced port', true, guests(app({ uplink: ['p2'] }), app({ uplink: ['p1'] }))],
  ['a port of another guest', false, guests(app({ uplink: ['p1'] }))],
  ['a port of no guest', false, guests(app({ uplink: ['p3'] }))],
  ['a referenced port by a relative path', true, guests(app({ near: 'p2' }))],
  ['another port by a relative path', false, guests(app({ near: 'p1' }))],
  ['a path within the instance', true, guests(app({ tag: ['t'], target: TAG }))],
  ['a path into another instance', false, guests(app({ tag: ['t'] }), app({ target: TAG }))],
  ['a path to a referenced port', true, guests(app({ target: "/ports:ports/port[name='p2']" }))],
  ['a path to another port', false, guests(app({ target: "/ports:ports/port[name='p1']" }))],
  ['an inline mount', true, slot(app({ tag: ['t'], main: 't' }))],
  ['an inline mount with the ports of the host', false, slot(app({ uplink: ['p1'] }))],
];

/**
 * By RFC 8528 4. yanglint 2.1 is no judge of these: it validates each top-level mounted node apart
 * from the others, and evaluates a `must` outside the mount too.
 */
const BEYOND_YANGLINT: Case[] = [
  ['a leafref to another top-level node', true, guests({ ...JOB, ...app({ first: 'j' }) })],
  ['the same in another instance', false, guests(JOB, app({ first: 'j' }))],
  ['a count for each instance', true, guests({ ...JOB, ...app({ jobs: 1 }) }, app({ jobs: 0 }))],
  ['the count of the referenced ports', true, guests(app({ ports: 1 }))],
  ['the count of all ports', false, guests(app({ ports: 3 }))],
  ['a position among the referenced ports', true, guests(app({ speed: 2 }))],
  ['ports of its own beside the referenced', true, guests({ ...OWN, ...app({ ports: 2 }) })],
  ['an inline mount with ports of its own', true, slot({ ...OWN, ...app({ uplink: ['own'] }) })],
  ['nothing above the root, nor the keys of a mount point', true, slot(app({ alone: [null] }))],
];

function setUp() {
  const folder = scratchFolder({ ...MODULES, 'mounts.xml': EXT_DATA });
  const [extData, ...files] = ['mounts.xml', 'host.yang', 'ports.yang'].map((it) =>
    join(folder, it),
  );
  return { folder, extData, files, model: loadModel({ files, extData }) };
}

it('confines mounted expressions to their instance and its references', () => {
  const { model } = setUp();
  for (const [name, isValid, data] of BEYOND_YANGLINT) {
    expect.soft(model.validate(data).length === 0, name).toBe(isValid);
  }
});

function yanglint(folder: string, extData: string, modules: string[], data: string) {
  const file = join(folder, 'data.json');
  writeFileSync(file, data);
  const search = ['-p', folder, '-p', join(PROJECT, 'yang/modules')];
  const options = ['-y', ...search, '-x', extData, '-t', 'config', '-f', 'json'];
  return spawnSync('yanglint', [...options, ...modules, file], { encoding: 'utf8' });
}

describeNeeding([program('yanglint')], 'mounted data, beside yanglint', () => {
  it('gets the same verdicts, and the same JSON', () => {
    const { folder, extData, files, model } = setUp();
    for (const [name, isValid, data] of CASES) {
      const theirs = yanglint(folder, extData, files, JSON.stringify(data));
      const verdicts = { ours: model.validate(data).length === 0, theirs: theirs.status === 0 };
      expect
        .soft(verdicts, `${name}: ${theirs.stderr}`)
        .toEqual({ ours: isValid, theirs: isValid });
      if (!isValid || !verdicts.theirs) continue;
      expect
        .soft(model.parse(model.convert(data, { to: 'xml' })), name)
        .toEqual(model.parse(theirs.stdout));
    }
  });

  it.each([
    ['eth0', true],
    ['eth1', false],
  ])('lets a route of a network instance leave by %s: %s', (name, isValid) => {
    const data = projectText('examples/mount/red.json').replace(
      /(?<="outgoing-interface": ")eth0/,
      name,
    );
    const extData = join(PROJECT, 'examples/mount/vrf.xml');
    const modules = ['ietf-network-instance@2019-01-21', 'iana-if-type@2026-03-17'];
    const files = modules.map((module) => join(PROJECT, `yang/modules/${module}.yang`));
    expect(yanglint(scratchFolder(), extData, files, data).status === 0).toBe(isValid);
    expect(loadModel({ modules, extData }).validate(data).length === 0).toBe(isValid);
  });
});
