// What only yangway is asked to do: the cases in which a flat cost is easiest to lose.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { TestAgent } from '../../test/support/agent.js';
import { helloXml, NETCONF, type NetconfClient } from '../../test/support/netconf-client.js';
import type { Figures } from './common-cases.js';
import { expectThat, medianOf, timed } from '../timing.js';
import { measureTeamwork } from './teamwork-cases.js';
import { access, allRepairs, line, LINES, Picker, plan, repairs } from './workload.js';

const YANG = 'urn:ietf:params:xml:ns:yang';

/** The agent holds the workload's lines, and no repairs yet. */
export async function measureOwnCases(agent: TestAgent, size: number): Promise<Figures> {
  await agent.kill('SIGTERM');
  const figures: Figures = { 'Restart to ready': await timed(() => agent.start()) };
  const client = await agent.netconf();
  figures['Slowest small read while another client reads everything'] = await slowestBesideStream(
    agent,
    client,
  );
  await client.editConfig(allRepairs(size));
  const picker = new Picker(size);
  Object.assign(
    figures,
    await measureEdits(client, size, picker),
    await measureRestconf(agent, picker),
    await measureRestrictedUser(agent, client, picker),
    await measureSubscriber(agent, client, picker),
    await measureTeamwork(agent, client, picker),
  );
  await client.close();
  return figures;
}

async function measureEdits(client: NetconfClient, size: number, picker: Picker): Promise<Figures> {
  const edit = (config: () => string) => () => client.editConfig(config());
  const addLine = edit(() => access(line(size + 1)));
  const removeLine = edit(() =>
    access(`<line nc:operation="remove"><number>${size + 1}</number></line>`),
  );
  const addPlan = edit(() => access(plan('spare')));
  const removePlan = edit(() => access('<plan nc:operation="delete"><name>spare</name></plan>'));
  const job = (number: number, content: string, attributes = '') =>
    repairs(`<job${attributes}><line>${number}</line>${content}</job>`);
  const move = edit(() => {
    const place = `xmlns:y="${YANG}:1" xmlns:r="urn:example:bench-repairs" y:insert="after"`;
    return job(picker.next().number, '', ` ${place} y:key="[r:line='${picker.next().number}']"`);
  });
  let urgent = 0;
  const makeUrgent = edit(() =>
    job((urgent = picker.next().number), '<urgent>true</urgent><hours>4</hours>'),
  );
  const testRate = () => {
    const { number, rate } = picker.next();
    return job(number, `<test-rate>${rate % 1499}</test-rate>`);
  };

  return {
    'Add an entry': await medianOf(addLine, { before: removeLine }),
    'Delete an entry': await medianOf(removeLine, { before: addLine }),
    'Delete a leafref target': await medianOf(removePlan, { before: addPlan }),
    'Move an entry of a user-ordered list': await medianOf(move),
    'Make a when false': await medianOf(
      edit(() => job(urgent, '<urgent>false</urgent>')),
      { before: makeUrgent },
    ),
    'Edit a leaf with a cross-list must': await medianOf(edit(testRate)),
    'Edit a leaf that a cross-list must reads': await medianOf(edit(() => picker.rateChange())),
  };
}

async function measureRestconf(agent: TestAgent, picker: Picker): Promise<Figures> {
  const client = agent.restconf();
  const get = async () => {
    const { status } = await client.get(`bench-lines:access/line=${picker.next().number}`);
    expectThat(status === 200, `a GET gave ${status}`);
  };
  const patch = async () => {
    const { number, rate } = picker.next();
    const { status } = await client.patch(`bench-lines:access/line=${number}`, {
      'bench-lines:line': [{ number, rate }],
    });
    expectThat(status === 204, `a PATCH gave ${status}`);
  };
  return {
    'Read one entry by RESTCONF URL': await medianOf(get),
    'Edit one leaf by RESTCONF PATCH': await medianOf(patch),
  };
}

async function measureRestrictedUser(
  agent: TestAgent,
  admin: NetconfClient,
  picker: Picker,
): Promise<Figures> {
  const rule = (name: string, operations: string, action: string) =>
    `<rule><name>${name}</name><path xmlns:l="${LINES}">/l:access/l:line/l:${name}</path>` +
    `<access-operations>${operations}</access-operations><action>${action}</action></rule>`;
  await admin.editConfig(
    `<nacm xmlns="${YANG}:ietf-netconf-acm">` +
      '<groups><group><name>desk</name><user-name>clerk</user-name></group></groups>' +
      `<rule-list><name>desk</name><group>desk</group>${rule('note', '*', 'deny')}${rule('rate', 'update', 'permit')}</rule-list></nacm>`,
  );
  await agent.addUser('clerk');
  const clerk = await agent.netconf('clerk');
  const read = async () => {
    const data = await clerk.getConfig(
      access(`<line><number>${picker.next().number}</number></line>`),
    );
    expectThat(data.includes('<rate>') && !data.includes('<note>'), 'what a restricted user reads');
  };
  const figures = {
    'Edit one leaf under access rules': await medianOf(() => clerk.editConfig(picker.rateChange())),
    'Read one entry under access rules': await medianOf(read),
  };
  await clerk.close();
  return figures;
}

async function measureSubscriber(
  agent: TestAgent,
  writer: NetconfClient,
  picker: Picker,
): Promise<Figures> {
  const subscriber = await agent.netconf();
  await subscriber.rpc(
    `<establish-subscription xmlns="${YANG}:ietf-subscribed-notifications" xmlns:p="${YANG}:ietf-yang-push">` +
      `<p:datastore xmlns:ds="${YANG}:ietf-datastores">ds:running</p:datastore>` +
      `<p:datastore-subtree-filter>${access('')}</p:datastore-subtree-filter>` +
      '<p:on-change><p:sync-on-start>false</p:sync-on-start></p:on-change></establish-subscription>',
  );
  const time = await medianOf(() =>
    Promise.all([
      writer.editConfig(picker.rateChange()),
      subscriber.notification('push-change-update'),
    ]),
  );
  await subscriber.close();
  return { 'Edit one leaf, until an on-change subscriber has it': time };
}

/** The reader is another process, so that taking in its reply does not delay the stopwatch. */
async function slowestBesideStream(agent: TestAgent, client: NetconfClient): Promise<number> {
  const readOne = () => client.getConfig(access('<line><number>1</number></line>'));
  await medianOf(readOne, { rounds: 100 });
  const [command = '', ...args] = agent.sshCommand();
  const reader = spawn(command, args, { stdio: ['pipe', 'ignore', 'inherit'] });
  const rpc = (body: string) => `<rpc message-id="1" xmlns="${NETCONF}">${body}</rpc>]]>]]>`;
  const getAll = rpc('<get-config><source><running/></source></get-config>');
  reader.stdin.write(`${helloXml('1.0')}]]>]]>${getAll}${rpc('<close-session/>')}`);
  const ended = once(reader, 'exit');
  let slowest = 0;
  while (reader.exitCode === null) slowest = Math.max(slowest, await timed(readOne));
  await ended;
  return slowest;
}
