import { describe, expect, it } from 'vitest';
import { addUser, changeUser, removeUser } from '../../../agent/users/manage-users.js';
import { makeCertificate } from '../../support/certificates.js';
import { fileForSuite } from '../../support/scratch.js';
import { guestRules } from '../../support/site.js';
import {
  ARTIST,
  CONFIG,
  LOW_TIDE,
  MUSEUM,
  openMuseum,
  PASSWORD,
  refused,
  seen,
  WORK,
} from './museum.js';

const ca = await makeCertificate('clients', { ca: true });
const { client, guest, connect, users, log, config, origin } = await openMuseum({
  clientCa: fileForSuite('ca.pem', ca.cert),
});

describe('logging in (RFC 8040 2.5)', () => {
  it('is needed for everything below the root, known or not', async () => {
    for (const path of ['/restconf', 'no-such:thing', '/restconf/yang/example-museum']) {
      const response = await connect().get(path);
      expect(seen(response)).toEqual(refused(401, 'protocol', 'access-denied', 'Basic'));
      expect(response.headers['www-authenticate']).toBe('Basic realm="yangway", charset="UTF-8"');
    }
  });

  it('gives an unknown user the answer of a wrong password, and logs no secret', async () => {
    const start = log.lines.length;
    const [wrong, unknown] = [
      await connect({ user: 'guest', password: 'typo-secret' }).get(WORK),
      await connect({ user: 'misplaced-secret', password: PASSWORD }).get(WORK),
    ];
    expect(seen(wrong)).toEqual(refused(401, 'protocol', 'access-denied', 'is wrong'));
    expect(unknown).toEqual({
      ...wrong,
      headers: { ...wrong.headers, date: unknown.headers.date },
    });
    const line = {
      level: 'warn',
      message: 'login failed',
      protocol: 'restconf',
      sourceHost: '127.0.0.1',
      method: 'password',
    };
    expect(log.lines.slice(start)).toEqual([{ ...line, user: 'guest' }, line]);
  });

  it('writes one audit line for a connection', async () => {
    const start = log.lines.length;
    const visitor = connect({ user: 'guest', password: PASSWORD });
    for (let request = 0; request < 3; request++) await visitor.get(WORK);
    expect(log.lines.slice(start)).toEqual([
      {
        level: 'info',
        message: 'login',
        user: 'guest',
        protocol: 'restconf',
        sourceHost: '127.0.0.1',
        method: 'password',
      },
    ]);
  });

  it('takes a password in Latin-1, and checks every request of a connection', async () => {
    const visitor = connect();
    const authorization = `basic ${Buffer.from(`guest:${PASSWORD}`, 'latin1').toString('base64')}`;
    expect((await visitor.get(WORK, { authorization })).status).toBe(200);
    expect((await visitor.get(WORK)).status).toBe(401);
  });

  it('follows changes of the user from one request to the next', async () => {
    const temp = connect({ user: 'temp', password: PASSWORD });
    await addUser(users, 'temp', { admin: true, password: PASSWORD });
    expect((await temp.delete(`${WORK}/year`)).status).toBe(204);
    await changeUser(users, 'temp', { admin: false });
    expect((await temp.delete(WORK)).status).toBe(403);
    await removeUser(users, 'temp');
    expect((await temp.get(WORK)).status).toBe(401);
  });

  it('takes a client certificate for as long as its user exists', async () => {
    const robot = connect({ tls: await makeCertificate('robot', { issuer: ca }) });
    await addUser(users, 'robot', { admin: true });
    expect((await robot.delete(WORK)).status).toBe(204);
    expect(log.lines.findLast(({ message }) => message === 'commit')).toMatchObject({
      user: 'robot',
    });
    await removeUser(users, 'robot');
    expect(seen(await robot.get(ARTIST))).toEqual(
      refused(401, 'protocol', 'access-denied', 'there is no user "robot"'),
    );
  });

  it('refuses a certificate from elsewhere', async () => {
    expect(seen(await connect({ tls: await makeCertificate('admin') }).get(WORK))).toEqual(
      refused(401, 'protocol', 'access-denied', 'not trusted'),
    );
  });
});

describe('a browser that is logged in', () => {
  const announce = (headers: Record<string, string>) =>
    client.send('POST', '/restconf/operations/example-museum:announce', { headers });

  it.each([
    { origin: 'https://other.example' },
    { origin: 'null' },
    { origin: 'https://127.0.0.1:1', 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' },
  ])('cannot be made to write with %j', async (headers) => {
    expect(seen(await announce(headers))).toEqual(
      refused(403, 'protocol', 'access-denied', 'another site'),
    );
  });

  it("writes from the agent's own pages, and follows a link from any", async () => {
    expect((await announce({ origin })).status).toBe(204);
    expect((await announce({ origin, 'sec-fetch-site': 'same-origin' })).status).toBe(204);
    const link = { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' };
    expect((await client.get(WORK, link)).status).toBe(200);
    expect((await client.get(WORK, { ...link, 'sec-fetch-mode': 'no-cors' })).status).toBe(403);
  });
});

describe('access rules (RFC 8341)', () => {
  async function setRules(...rules: object[]) {
    const response = await client.put('ietf-netconf-acm:nacm', guestRules(rules));
    expect(seen(response)).toEqual({ status: 201 });
  }
  const WORKS = '/example-museum:museum/collection/artist/work';

  it('let a user read but not write unless they say so', async () => {
    const { status, error } = await guest.delete(WORK);
    expect([status, error['error-tag']]).toEqual([403, 'access-denied']);
    expect(await config()).toEqual({ [MUSEUM]: CONFIG });
    await setRules({ path: WORKS, action: 'permit' });
    expect((await guest.delete(WORK)).status).toBe(204);
  });

  it('leave out what may not be read, and deny operations', async () => {
    await setRules(
      { path: `${WORKS}/loan`, action: 'deny' },
      { 'rpc-name': 'announce', action: 'deny' },
    );
    const work = [{ ...LOW_TIDE, loan: undefined }];
    expect((await guest.get(WORK)).json).toEqual({ 'example-museum:work': work });
    expect((await guest.post('/restconf/operations/example-museum:announce')).status).toBe(403);
  });

  it('answer the same for a hidden entry as for one that is not there', async () => {
    await setRules({ path: WORKS, action: 'deny' });
    const answers = async () => {
      const body = { 'example-museum:work': [LOW_TIDE] };
      const responses = [
        await guest.get(WORK, { 'if-none-match': '*' }),
        await guest.put(WORK, body),
        await guest.patch(WORK, body),
        await guest.post(ARTIST, body),
        await guest.post(WORK, { 'example-museum:year': 1911 }),
        await guest.delete(WORK),
        await guest.send('DELETE', WORK, { headers: { 'if-match': '*' } }),
      ];
      return responses.map((response) => ({ ...seen(response), etag: response.headers.etag }));
    };
    const whileHidden = await answers();
    expect(whileHidden.map(({ status }) => status)).toEqual([404, 403, 403, 403, 403, 403, 403]);
    await client.delete(WORK);
    expect(await answers()).toEqual(whileHidden);
  });
});
