import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startAgent, type TestAgent } from '../../../support/agent.js';
import { fileForSuite, scratchFile, scratchFolder } from '../../../support/scratch.js';

const MODULE = `module faulty { namespace "urn:faulty"; prefix f;
  container faulty { leaf mode { type string; } }
  container gauge { config false; leaf level { type uint8; } }
}`;

const ADAPTER = `
import { createReadStream } from 'node:fs';
const boom = (text) => { throw new Error(text); };
let trap;
const modes = {
  throws: () => boom('thrown'),
  'throws-nothing': () => { throw undefined; },
  hangs: () => new Promise(() => {}),
  loops: () => { for (;;); },
  timer: () => new Promise(() => setTimeout(() => boom('from a timer'))),
  promise: () => void Promise.reject(new Error('left rejected')),
  stream: () => new Promise(() => createReadStream('/no/such/file')),
  later: () => { const timer = setInterval(() => trap && (clearInterval(timer), boom('long after')), 5); },
};
export default {
  name: 'faulty',
  config: ['/faulty:faulty'],
  start: () => new (class {
    #level = 7;
    apply(changes) { return this.#level && modes[changes.of('/faulty:faulty')[0]?.after?.mode]?.(); }
    state = { '/faulty:gauge': () => ((trap = true), { level: this.#level }) };
  })(),
};`;

const file = fileForSuite('faulty.mjs', ADAPTER);
let agent: TestAgent;
beforeAll(async () => {
  agent = await startAgent({ yang: [MODULE], args: ['--adapter', file] });
});
afterAll(() => agent?.stop());

const setMode = (mode: string) =>
  agent.restconf().put('faulty:faulty/mode', { 'faulty:mode': mode });

async function expectToFail(mode: string, cause: string) {
  await setMode('sound');
  const { status, error } = await setMode(mode);
  expect([status, error['error-tag']]).toEqual([500, 'operation-failed']);
  expect(error['error-message']).toMatch(new RegExp(`^The faulty adapter failed: .*${cause}`));
  expect((await agent.restconf().get('faulty:faulty/mode')).json).toEqual({
    'faulty:mode': 'sound',
  });
}

it.each([
  ['throws', 'thrown'],
  ['throws-nothing', 'undefined'],
  ['timer', 'from a timer'],
  ['promise', 'left rejected'],
  ['stream', 'ENOENT'],
])('fails the commit, and not the agent, in the mode "%s"', expectToFail);

it('logs an error that comes after the commit, and goes on', async () => {
  expect((await setMode('later')).status).toBeLessThan(300);
  expect((await agent.restconf().get('faulty:gauge')).json).toEqual({
    'faulty:gauge': { level: 7 },
  });
  await expect
    .poll(() => agent.log())
    .toMatch(/"adapter":"faulty".*long after.*left an error uncaught/);
  expect((await setMode('sound')).status).toBe(204);
});

it('fails the commit of an adapter that hangs or loops', async () => {
  await agent.restart({ args: ['--adapter', file, '--limit', 'adapter-seconds=2'] });
  await expectToFail('hangs', 'did not answer within 2 s');
  await expectToFail('loops', 'computed for 2 s');
});

it.each([
  ['export const name = 1;', 'must export, as its default, an adapter'],
  ['export default {', 'cannot be loaded: Unexpected end of input'],
  ['\nconst a = ;', 'adapter.mjs:2:11)'],
  ["export default { name: 'a', config: [], start: () => ({ aply() {} }) };", 'mean "apply"?'],
  ["export default { name: 'a', config: [], start() {} };", 'must return its handlers'],
  ["export default { name: 'a', config: ['/no:such'], start: () => ({}) };", 'no node /no:such'],
])('does not start with %j', async (text, message) => {
  const args = ['--adapter', scratchFile('adapter.mjs', text)];
  await expect(startAgent({ args })).rejects.toMatchObject({
    status: 2,
    stderr: expect.stringContaining(message),
  });
});

it.each([
  [
    'enum Mode { On }\n\nexport const fail = (): never => { throw new Error(Mode[0]); };',
    /cannot start: On \(.*part\.ts:3:42\)/,
  ],
  ['type A = 1;\nexport const fail: = 1;', /cannot be loaded: .*part\.ts:2:20\)/],
])(
  'loads TypeScript that imports yangway from anywhere, and places the fault in %j',
  async (part, message) => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'part.ts'), part);
    writeFileSync(
      join(folder, 'a.ts'),
      `import { type Adapter, defineAdapter } from 'yangway/adapter';
    import { fail } from './part.js';
    export default defineAdapter({ name: 'a', config: [], start: fail }) as Adapter;`,
    );
    await expect(startAgent({ args: ['--adapter', join(folder, 'a.ts')] })).rejects.toMatchObject({
      stderr: expect.stringMatching(message),
    });
  },
);
