// Logging in (3.1), and what a client may cost. test/agent/least-trusted has the user with no rule.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { UserFile } from '../../../agent/users/user-file.js';
import { makeCertificate } from '../../support/certificates.js';
import { describeNeeding } from '../../support/describe-needing.js';
import {
  GnmiClient,
  NEEDS_GRPC,
  path,
  TRIGGER,
  update,
  updatesOf,
} from '../../support/gnmi-client.js';
import { routersForTest } from '../simulator/router.js';
import { appAgent } from './fixtures.js';

describeNeeding(NEEDS_GRPC, 'gNMI', () => {
  const app = appAgent();

  async function as(user: string) {
    await app.agent.addUser(user);
    const client = new GnmiClient(app.agent);
    onTestFinished(() => client.close());
    client.metadata = { username: user, password: app.agent.password };
    return client;
  }
  const rules = (user: string, rule: object[]) =>
    app.client.set({
      replace: [
        update('/nacm', {
          groups: { group: [{ name: 'g', 'user-name': [user] }] },
          'rule-list': [{ name: 'l', group: ['g'], rule }],
        }),
      ],
    });

  it.each([{}, { username: 'admin' }, { username: 'admin', password: 'wrong' }])(
    'refuses the metadata %j',
    async (metadata) => {
      app.client.metadata = metadata;
      await expect(app.client.call('Capabilities', {})).rejects.toThrow('UNAUTHENTICATED');
      const stream = await app.client.subscribe({ subscription: [{ path: path('/') }] });
      await expect(stream.next()).rejects.toThrow('UNAUTHENTICATED');
    },
  );

  it('expands a wildcard only over what the user may read, and follows a change of the rules', async () => {
    const client = await as('grocer');
    const hide = { name: 'hide', path: "/app:basket/fruits[name='apples']", action: 'deny' };
    const all = { name: 'all', 'module-name': 'app', action: 'permit' };
    await rules('grocer', [hide, all]);
    await client.set({ delete: [path('/basket/fruits')] });
    const stream = await client.subscribe({
      subscription: [{ path: path('/basket/fruits/size'), mode: TRIGGER.ON_CHANGE }],
    });
    expect(await stream.untilSync()).toEqual([]);
    await rules('grocer', [all]);
    expect(updatesOf((await stream.next()).update)).toEqual({
      '/basket/fruits[name=apples]/size': 'XL',
    });

    await new UserFile(app.agent.stateDir).update((users) => users.delete('grocer'));
    await expect(stream.next()).rejects.toThrow('UNAVAILABLE');
  });

  it('obeys a rule against subscribing', async () => {
    const client = await as('quiet');
    await rules('quiet', [{ name: 'no', 'rpc-name': 'establish-subscription', action: 'deny' }]);
    const stream = await client.subscribe({ subscription: [{ path: path('/basket') }] });
    await expect(stream.next()).rejects.toThrow('PERMISSION_DENIED');
  });

  it('refuses a large Set while it arrives: by the rights, and by the budget', async () => {
    const large = {
      update: [{ path: path('/basket/name'), val: { ascii_val: 'x'.repeat(300_000) } }],
    };
    await expect((await as('reader')).set(large)).rejects.toThrow('PERMISSION_DENIED');

    await app.agent.restart({ args: ['--gnmi-port', '0', '--limit', 'memory-bytes=200000000'] });
    app.client.close();
    app.client = new GnmiClient(app.agent);
    const paths = { path: Array(400).fill(path('/.../*/.../*/.../*/*')) };
    await expect(
      app.client.call('Get', { path: Array(10).fill(paths.path).flat() }),
    ).rejects.toThrow('RESOURCE_EXHAUSTED');
    expect(await app.client.get('/basket/description/fabric')).toEqual({
      '/basket/description/fabric': 'cotton',
    });
  });

  it('takes a client certificate in place of metadata', async () => {
    const ca = await makeCertificate('ca', { ca: true });
    const file = join(app.agent.folder, 'ca.pem');
    writeFileSync(file, ca.cert);
    await app.agent.restart({ args: ['--gnmi-port', '0', '--client-ca', file] });
    const callAs = async (name: string) => {
      const client = new GnmiClient(app.agent, await makeCertificate(name, { issuer: ca }));
      return client.set({ update: [update('/basket/name', 'mine')] }).finally(() => client.close());
    };
    await callAs('admin');
    await expect(callAs('stranger')).rejects.toThrow(/^UNAUTHENTICATED.*no user "stranger"/);
  });
});

describeNeeding(NEEDS_GRPC, 'a simulated device', () => {
  it('serves gNMI, and does not carry out a Set that it is told to drop', async () => {
    const { devices, certificateFile } = await routersForTest({ devices: 2, gnmiPort: 0 });
    const device = devices[1]!;
    const { username: user, password } = device.login;
    const client = new GnmiClient({
      gnmiPort: device.gnmiPort,
      certificateFile,
      user,
      password: password!,
    });
    onTestFinished(() => client.close());
    const add = (name: string) =>
      client.set({ update: [update(`/ports/port[name=${name}]/config/name`, name)] });
    device.dropOnRequest({ operation: 'Set' });
    await expect(add('dropped')).rejects.toThrow('UNAVAILABLE');
    await vi.waitFor(() => add('kept'), 30_000);
    expect(Object.values(await client.get('/ports/port/state/name'))).toEqual(['kept']);
  });
});
