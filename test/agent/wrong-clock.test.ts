import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { agentForTest } from '../support/agent-for-test.js';
import type { TestAgent } from '../support/agent.js';
import { describeNeeding } from '../support/describe-needing.js';
import { program } from '../support/needs.js';
import { presentedAt } from '../support/presented-certificate.js';
import { scratchFile, scratchFolder } from '../support/scratch.js';

const DIAL = `module dial {
  yang-version 1.1; namespace "urn:example:dial"; prefix d;
  container dial { leaf hand { type uint8; } }
}`;
const PATIENT = { timeout: 30_000 };
const dial = (hand: number) => `<dial xmlns="urn:example:dial"><hand>${hand}</hand></dial>`;

/** An agent with a clock of its own, which the test sets to offsets such as `-1h`. */
async function agentWithClock(offset = '+0') {
  const file = scratchFile('clock', offset);
  const prefix = [
    'env',
    'LD_PRELOAD=/usr/$LIB/faketime/libfaketimeMT.so.1',
    `FAKETIME_TIMESTAMP_FILE=${file}`,
    'FAKETIME_NO_CACHE=1',
    'FAKETIME_DONT_FAKE_MONOTONIC=1',
  ];
  const agent = await agentForTest({ yang: [DIAL], prefix, stateDir: scratchFolder() });
  function setClock(to: string) {
    writeFileSync(`${file}.new`, to);
    renameSync(`${file}.new`, file);
  }
  return { agent, setClock };
}

const presented = (agent: TestAgent) => presentedAt(agent.restconfPort);

describeNeeding([program('faketime')], 'a clock that is set', () => {
  it('back stops no period and no timeout, and hides no change', async () => {
    const { agent, setClock } = await agentWithClock();
    const [client, listener, restconf] = [
      await agent.netconf(),
      await agent.netconf(),
      agent.restconf(),
    ];
    await client.editConfig(dial(1));
    const before = String((await restconf.get('dial:dial')).headers['last-modified']);
    await listener.rpc(
      `<establish-subscription xmlns="urn:ietf:params:xml:ns:yang:ietf-subscribed-notifications"
         xmlns:yp="urn:ietf:params:xml:ns:yang:ietf-yang-push">
        <yp:datastore xmlns:ds="urn:ietf:params:xml:ns:yang:ietf-datastores">ds:running</yp:datastore>
        <yp:periodic><yp:period>10</yp:period></yp:periodic>
      </establish-subscription>`,
    );
    const [, lastSeen] = /<eventTime>(.*?)</.exec(await listener.notification('<hand>1<'))!;
    await client.editConfig(dial(2), 'candidate');
    await client.rpc('<commit><confirmed/><confirm-timeout>2</confirm-timeout></commit>');
    const pending = (await restconf.call('yangway-history:list-commits')).commit.find(
      ({ id }: { id: string }) => id === '2',
    );

    setClock('-1h');
    await expect.poll(() => client.getConfig(), PATIENT).toContain('<hand>1<');
    await client.editConfig(dial(3));
    const [, now] = /<eventTime>(.*?)</.exec(await listener.notification('<hand>3<'))!;
    expect(Date.parse(now!)).toBeLessThan(Date.parse(lastSeen!));

    const fresh = await restconf.get('dial:dial', { 'if-modified-since': before });
    expect(fresh.status).toBe(200);
    const after = String(fresh.headers['last-modified']);
    expect((await restconf.get('dial:dial', { 'if-modified-since': after })).status).toBe(304);
    const stale = { body: { 'dial:hand': 4 }, headers: { 'if-unmodified-since': before } };
    expect((await restconf.send('PUT', 'dial:dial/hand', stale)).status).toBe(412);

    await client.subscribe(`<startTime>${pending.time}</startTime>`);
    await client.notification('<confirm-event>timeout<');
  });

  it("outside the agent's certificate has it renewed, once, and with the same key", async () => {
    const { agent, setClock } = await agentWithClock('+1y');
    const ahead = await presented(agent);
    expect(Date.parse(ahead.validFrom)).toBeGreaterThan(Date.now());

    setClock('+0');
    await expect
      .poll(async () => Date.parse((await presented(agent)).validFrom), PATIENT)
      .toBeLessThan(Date.now());
    expect((await presented(agent)).validTo).toBe(ahead.validTo);

    setClock('+12y');
    await expect
      .poll(async () => (await presented(agent)).validTo, PATIENT)
      .not.toBe(ahead.validTo);
    const renewed = await presented(agent);
    expect(renewed.publicKey.equals(ahead.publicKey)).toBe(true);
    expect(renewed.toString()).toBe(readFileSync(agent.certificateFile, 'utf8'));
  });
});
