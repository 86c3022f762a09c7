import { expect, it, onTestFinished, vi } from 'vitest';
import { type AdapterContext, defineAdapter, entryByEntry } from '../../../../adapters/index.js';
import { createAgent } from '../../../../agent/index.js';
import { connect } from '../../../../client/index.js';
import { readFileSync } from 'node:fs';
import { NO_LOG } from '../../../support/datastores.js';
import { scratchFile, scratchFolder } from '../../../support/scratch.js';

const MODULE = `module shed { yang-version 1.1; namespace urn:shed; prefix s;
  leaf title { type string; default shed; }
  leaf-list tool { type string; ordered-by user; }
  choice light { default lamp; leaf lamp { type uint8; default 40; } leaf dark { type empty; } }
  list shelf { key level; leaf level { type uint8; }
    notification full { leaf load { type uint8; mandatory true; } }
  }
}`;
const [SHELF, FULL] = ['/shed:shelf', '/shed:shelf/full'];
const xml = (name: string, content = '', attributes = '') =>
  `<${name} xmlns="urn:shed" ${attributes}>${content}</${name}>`;

async function serve(start, config: string[] = [], log = NO_LOG) {
  const agent = await createAgent({
    ...{ stateDir: scratchFolder(), netconfPort: 0, restconfPort: 0, adapters: 'none', log },
    yang: [scratchFile('shed.yang', MODULE)],
    extraAdapters: [{ name: 'shed', config, start }],
  });
  onTestFinished(() => agent.close());
  const password = readFileSync(agent.adminPasswordFile!, 'utf8').trim();
  const { netconfPort: port, hostKey } = agent;
  const session = await connect({ host: '127.0.0.1', port, hostKey, username: 'admin', password });
  onTestFinished(() => session.close());
  return session;
}

it('follows leaves at the top, with their defaults, and undoes them', async () => {
  const paths = ['/shed:title', '/shed:tool', '/shed:lamp', '/shed:dark'];
  const seen: string[] = [];
  const apply = (changes) => {
    for (const path of paths) {
      for (const { kind, before, after } of changes.of(path)) {
        seen.push(`${kind} ${path.slice(6)} ${JSON.stringify([before, after])}`);
      }
    }
    if (changes.after.get('/shed:title') === 'hut') throw new Error('Not a hut.');
  };
  const session = await serve(() => ({ apply }), paths);
  expect(seen.splice(0)).toEqual(['created title [null,"shed"]', 'created lamp [null,40]']);
  await session.editConfig(
    xml('title', 'barn') + xml('tool', 'axe') + xml('tool', 'saw') + xml('dark'),
  );
  expect(seen.splice(0)).toEqual([
    'removed lamp [40,null]',
    'changed title ["shed","barn"]',
    'created tool [null,"axe"]',
    'created tool [null,"saw"]',
    'created dark [null,[null]]',
  ]);
  await session.editConfig(
    xml('tool', 'saw', 'xmlns:y="urn:ietf:params:xml:ns:yang:1" y:insert="first"'),
  );
  expect(seen.splice(0)).toEqual(['changed tool ["saw","saw"]', 'changed tool ["axe","axe"]']);
  await expect(session.editConfig(xml('title', 'hut'))).rejects.toThrow('Not a hut.');
  expect(seen).toEqual(['changed title ["barn","hut"]', 'changed title ["hut","barn"]']);
});

it('lets no slip of an adapter or of a client through', async () => {
  let context!: AdapterContext;
  const error = vi.fn();
  const session = await serve((given) => ((context = given), {}), [], { ...NO_LOG, error });
  const events = await session.subscribe({ filter: { subtree: xml('shelf') } });
  const later = Promise.resolve({ load: 1 });
  const wrong = [
    [[FULL, { load: 1 }], 'takes the keys level, but was given 0'],
    [[FULL, { load: 1 }, 1, 2], 'but was given 2'],
    [[FULL, { load: 1 }, 'top'], 'The key "level" is invalid'],
    [[FULL, { load: 1 }, 256], 'The key "level" is invalid'],
    [[FULL, { load: 1 }, undefined], 'The key "level" is undefined'],
    [[FULL, later, 1], '"await"'],
    [[FULL, {}, 1], 'lacks the mandatory leaf "load"'],
    [[SHELF, {}, 1], 'is not a notification'],
  ] as const;
  for (const [call, reason] of wrong) {
    context.notify(...call);
    expect(error.mock.lastCall?.[0].reason).toContain(reason);
  }
  context.notify(FULL, { load: 9 }, 3);
  expect((await events.next()).value.xml).toMatch(/<level>3<.*<load>9</s);

  expect(() => context.memo.write({ a: [later] })).toThrow('"await"');
  expect(() => context.configuration.get(SHELF, later)).toThrow('"await"');
  expect(() => defineAdapter(later)).toThrow('"await"');
  expect(() => entryByEntry(later)).toThrow('must be a function');

  const warning = vi.spyOn(process, 'emitWarning');
  onTestFinished(() => warning.mockRestore());
  await session.editConfig(xml('title', 'barn'), { target: 'candidate' });
  await session.commit({ confirmTimeout: 600 });
  await session.commit();
  expect(warning).not.toHaveBeenCalled();
  for (const [call, text] of [
    [() => session.editConfig(later, { defaultOperation: 'replace' }), '"await"'],
    [() => session.editConfig({ title: 'a' }), 'config must be a string'],
    [() => session.editConfig(xml('title', 'a'), { targt: 'candidate' }), 'Did you mean "target"?'],
    [() => session.editConfig(xml('title', 'a'), 'candidate'), 'options must be an object'],
    [() => session.get({ filter: { subtree: later } }), '"await"'],
    [() => session.commit({ confirmed: true }), 'Did you mean "confirmTimeout"?'],
    [() => session.lock(), 'lock: target must be one of'],
    [() => connect({ host: '127.0.0.1', username: 'a', hostKey: '', password: later }), '"await"'],
  ] as const) {
    await expect(call()).rejects.toThrow(text);
  }
  expect(await session.getConfig()).toContain('barn');
});

it('does not start with a misspelt apply, or without saying where start threw', async () => {
  await expect(serve(() => ({ aply() {} }))).rejects.toThrow('Did you mean "apply"?');
  await expect(serve(() => JSON.parse('{'))).rejects.toThrow(/slips\.test\.ts:\d+:\d+\)$/);
});
