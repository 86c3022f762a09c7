import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fingerprintOf } from '../../../client/key-line.js';
import { agentForTest } from '../../support/agent-for-test.js';
import { runCli } from '../../support/cli.js';
import { scratchFile, scratchFolder } from '../../support/scratch.js';
import { SHOP } from '../../support/shop.js';
import { model, NC } from '../../support/zoo.js';

const COMMENT = '<?xml version="1.0"?>\n<!-- to do -->\n';

it.each([
  ['', 'is empty'],
  [' \r\n\t', 'is empty'],
  ['\ufeff', 'is empty'],
  ['<?xml version="1.0"?>', 'holds no data'],
  [COMMENT, 'holds no data'],
  ['<!-- <config/> -->]]>]]>', 'holds no data'],
  ['<rpc-reply/>', /holds no data|rpc-reply/],
  [`<rpc-reply xmlns="${NC}" message-id="1"> </rpc-reply>`, /holds no data|rpc-reply/],
  ['<rpc><edit-config><target><running/></target></edit-config></rpc>', /holds no data|"rpc"/],
  ['<ok/>', '"ok"'],
  ['<rpc-reply><ok/></rpc-reply>', 'holds no data'],
  ['<rpc-error><error-tag>in-use</error-tag></rpc-error>', 'an error in place of data'],
  ['{"ietf-restconf:errors": {}}', 'errors'],
  ['// nothing', /JSON|comment/],
  ['[]', 'object'],
])('finds no configuration in %j', (text, message) => {
  for (const type of ['config', 'state', 'edit'] as const) {
    expect(model.validate(text, { type })[0]?.message, type).toMatch(message);
  }
});

it.each(['{}', '<config/>', `${COMMENT}<data/>`, '<rpc-reply><data/></rpc-reply>'])(
  'takes %j as an empty configuration',
  (text) => expect(model.convert(text, { to: 'json' }).trim()).toBe('{}'),
);

it('is refused by apply, validate, import and --init, and the configuration stays', async () => {
  const agent = await agentForTest({ yang: [SHOP] });
  await agent.restconf().put('shop:motto', { 'shop:motto': 'stays' });
  const file = scratchFile('empty.xml', COMMENT);
  const shop = join(agent.folder, 'shop.yang');
  const state = ['--state-dir', agent.stateDir];
  const refused = { status: 1, stderr: expect.stringMatching(/empty\.xml:1:1.*holds no data/) };

  const login = ['--device', `admin@127.0.0.1:${agent.netconfPort}`, '-i', agent.keyFile];
  expect(
    runCli(['apply', '--replace', file, ...login, '--host-key', fingerprintOf(agent.hostKey)]),
  ).toMatchObject(refused);
  await agent.kill('SIGTERM');
  expect(runCli(['validate', '-m', shop, file])).toMatchObject(refused);
  expect(runCli(['import', '--yang', shop, file, ...state])).toMatchObject(refused);
  expect(JSON.parse(runCli(['export', ...state]).stdout)).toEqual({ 'shop:motto': 'stays' });
  await expect(agentForTest({ args: ['--init', file] })).rejects.toMatchObject(refused);
});

it('names a folder that is given to import', () => {
  const folder = scratchFolder();
  expect(runCli(['import', folder, '--state-dir', join(folder, 'state')])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(new RegExp(`^error: ${folder}: .*directory\n$`)),
  });
});

it('warns of a --config file that sets nothing', async () => {
  const agent = await agentForTest({ args: ['--config', scratchFile('a.yaml', '# nothing\n')] });
  await expect.poll(() => agent.log()).toMatch(/"warn".*a\.yaml.*--config file is empty/);
});
