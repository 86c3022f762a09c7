import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:https';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { UserFile } from '../../../agent/users/user-file.js';
import { type Agent, type AgentOptions, createAgent } from '../../../agent/index.js';
import { connect } from '../../../client/index.js';
import { Child } from '../../rig/child.js';
import { ETCD, type EtcdCluster, startEtcd } from '../../rig/etcd.js';
import { Rig } from '../../rig/rig.js';
import { makeCertificate } from '../../support/certificates.js';
import { NO_LOG } from '../../support/datastores.js';
import { describeNeeding } from '../../support/describe-needing.js';
import { CLI } from '../../support/needs.js';

type Member = Agent & { listen: string };

describeNeeding([ETCD], 'agents that share their credentials', () => {
  const rig = new Rig();
  let etcd: EtcdCluster;
  beforeAll(async () => void (etcd = await startEtcd(rig, { members: 1 })));
  afterAll(() => rig.close());

  async function start(prefix: string, options: AgentOptions = {}): Promise<Member> {
    const { listen = '127.0.0.1', stateDir = rig.folder() } = options;
    const agent = await createAgent({
      ...{ store: `${etcd.url}/${prefix}`, shareCredentials: true, adapters: 'none', log: NO_LOG },
      ...{ netconfPort: 0, restconfPort: 0, limits: { 'lease-seconds': 600 } },
      ...{ ...options, listen, stateDir },
    });
    onTestFinished(() => agent.close());
    return Object.assign(agent, { listen });
  }

  /** Returns its warnings. Every password is "secret". */
  async function user({ stateDir }: { stateDir: string }, ...args: string[]) {
    const flags = args[0] === 'add' ? ['--password-stdin'] : [];
    const child = new Child([
      process.execPath,
      CLI,
      'user',
      ...args,
      ...flags,
      '--state-dir',
      stateDir,
    ]);
    await child.output('secret');
    return child.stderr;
  }

  const namesOn = ({ stateDir }: Member) =>
    JSON.parse(readFileSync(join(stateDir, 'users.json'), 'utf8'))
      .users.map(({ name }: { name: string }) => name)
      .sort();

  /** It trusts the host key of `known` alone. */
  async function logIn(member: Member, known: Member, username: string, password = 'secret') {
    const { listen: host, netconfPort: port } = member;
    const session = await connect({ host, port, username, password, hostKey: known.hostKey });
    onTestFinished(() => session.destroy());
    return session;
  }

  /** The status, or why TLS failed. */
  const probe = ({ listen: host, restconfPort: port }: Member, authority: string) =>
    new Promise((resolve) => {
      const options = { host, port, path: '/healthz', ca: readFileSync(authority), agent: false };
      get(options, (reply) => resolve(reply.resume().statusCode)).on('error', resolve);
    });

  it('look alike to a client, also when they begin at the same moment', async () => {
    const members = await Promise.all(
      [1, 2, 3].map((host) => start('alike', { listen: `127.0.0.${host}` })),
    );
    const [first] = members as [Member];
    const passwordFiles = members.flatMap(({ adminPasswordFile }) => adminPasswordFile ?? []);
    expect(passwordFiles).toHaveLength(1);
    const password = readFileSync(passwordFiles[0]!, 'utf8').trim();
    for (const member of members) {
      await expect.poll(() => namesOn(member)).toEqual(['admin']);
      await logIn(member, first, 'admin', password);
      await expect.poll(() => probe(member, first.certificateFile)).toBe(200);
    }
  });

  it('follow a change of the users on any of them, through a takeover', async () => {
    const leader = await start('users');
    const standby = await start('users');
    expect(await user(standby, 'add', 'ann')).toBe('');
    expect(await user(leader, 'add', 'bob')).toBe('');
    await expect
      .poll(() => [leader, standby].map(namesOn))
      .toEqual(Array(2).fill(['admin', 'ann', 'bob']));
    await user(standby, 'change', 'bob', '--group', 'night');
    await expect
      .poll(() => new UserFile(leader.stateDir).read().get('bob')?.groups)
      .toEqual(['night']);
    const session = await logIn(leader, standby, 'ann');
    await user(standby, 'remove', 'ann');
    expect(await session.closed).toBeInstanceOf(Error);

    rmSync(join(standby.stateDir, 'users.json'));
    await leader.close();
    await expect.poll(() => standby.cluster?.role).toBe('leader');
    await expect.poll(() => namesOn(standby)).toEqual(['admin', 'bob']);
    await logIn(standby, leader, 'bob');

    // Each side changes while the other cannot know.
    const [warning] = await Promise.all([
      user(leader, 'add', 'cy'),
      user(standby, 'remove', 'bob'),
    ]);
    expect(warning).toContain('The change holds on this agent only');
    const back = await start('users', { stateDir: leader.stateDir });
    expect(namesOn(back)).toEqual(['admin', 'cy']);
    await expect.poll(() => namesOn(standby)).toEqual(['admin', 'cy']);
  });

  it('take in one that ran alone, keep its files, and let it bring back no removed user', async () => {
    const [first, alone] = await Promise.all([
      start('joining'),
      start('joining-alone', { shareCredentials: false }),
    ]);
    await Promise.all([
      user(first, 'add', 'gone'),
      user(alone, 'add', 'gone'),
      user(alone, 'add', 'new'),
    ]);
    await user(first, 'remove', 'gone');
    await alone.close();
    const joined = await start('joining', { stateDir: alone.stateDir });
    expect(namesOn(joined)).toEqual(['admin', 'new']);
    expect(joined.hostKey).toBe(first.hostKey);
    const ecdsaOf = ({ stateDir }: Member) => readFileSync(join(stateDir, 'ssh-host-key-ecdsa'));
    expect(ecdsaOf(joined)).toEqual(ecdsaOf(first));
    const copies = readdirSync(joined.stateDir).flatMap(
      (name) => /^(.*)\.unshared-/.exec(name)?.[1] ?? [],
    );
    expect(copies.sort()).toEqual([
      'ssh-host-key',
      'ssh-host-key-ecdsa',
      'tls-cert.pem',
      'tls-key.pem',
      'users.json',
    ]);
  });

  it("hand on the operator's certificate and a new host key", async () => {
    const folder = rig.folder();
    const [authority, tlsCert, newKey] = ['ca', 'own', 'key'].map((name) => join(folder, name)) as [
      string,
      string,
      string,
    ];
    const issue = async () => {
      const issuer = await makeCertificate('authority', { ca: true });
      const own = await makeCertificate('cluster', { issuer, altNames: ['ip:127.0.0.1'] });
      writeFileSync(authority, issuer.cert);
      writeFileSync(tlsCert, `${own.cert}\n${own.key}`);
    };
    await issue();
    const other = await start('given');
    const given = await start('given', { tlsCert });
    await expect.poll(() => probe(other, authority)).toBe(200);
    await issue();
    given.reloadCertificates();
    await expect.poll(() => probe(other, authority)).toBe(200);

    await new Child(['ssh-keygen', '-t', 'ed25519', '-N', '', '-C', '', '-f', newKey]).output();
    copyFileSync(newKey, join(given.stateDir, 'ssh-host-key'));
    await expect
      .poll(() => readFileSync(join(other.stateDir, 'ssh-host-key')))
      .toEqual(readFileSync(newKey));
    expect((await start('given')).hostKey).toBe(readFileSync(`${newKey}.pub`, 'utf8').trim());
  });

  it('needs a store', async () => {
    await expect(start('none', { store: undefined })).rejects.toThrow('needs --store');
  });
});
