import { describe, expect, it } from 'vitest';
import { ControlPacket, encodeControl } from '../../../adapters/bfd/packet.js';
import type { SessionGroup } from '../../../adapters/lsp/ingress/session-group.js';
import { decodeEcho, type EchoMessage } from '../../../adapters/lsp/packet/echo-message.js';
import { decodeExtended } from '../../../adapters/lsp/packet/extended-tlv.js';
import { decoded, FAST, key } from '../bfd/simulation.js';
import { EGRESS, EXTENDED, FEC, instances, Lsp, POLICY } from './simulation.js';

const statesOf = ({ sessions }: SessionGroup | Lsp) => sessions.map(({ state }) => state);
const entriesOf = ({ tlvs }: EchoMessage) =>
  decodeExtended(tlvs!.find(({ type }) => type === EXTENDED)!.value)!;
const operationsOf = (message: EchoMessage) =>
  entriesOf(message).map((each) => [each.operation, each.instance, each.status].join(' ').trim());
const acknowledgementsOf = (lsp: Lsp) =>
  lsp.replies.flatMap(({ payload }) => operationsOf(decodeEcho(payload)!));

function control(from: { discriminator: number }, to: { discriminator: number }, fields: object) {
  const ends = { myDiscriminator: from.discriminator, yourDiscriminator: to.discriminator };
  const bytes = Buffer.alloc(24);
  encodeControl(Object.assign(new ControlPacket(), FAST, { detectMult: 3 }, ends, fields), bytes);
  return bytes;
}

const KEYED = { ...FAST, authentication: { meticulous: true, keys: [key('sha1')] } };
const BFD = { destinationPort: 3784 };

describe('bootstrap by the BFD Discriminator TLV', () => {
  it('has the egress speak first, and never sends a packet without Your Discriminator', () => {
    const lsp = new Lsp();
    const group = lsp.start();
    const [{ discriminator }] = group.sessions;
    expect([statesOf(group), statesOf(lsp)]).toEqual([['up'], ['up']]);
    expect(lsp.requests.map(({ tlvs }) => tlvs![1].value.readUInt32BE())).toEqual([discriminator]);
    expect(decoded(lsp.back[0])).toMatchObject({ state: 'down', yourDiscriminator: discriminator });
    const sent = lsp.forward.slice(1).map(({ payload }) => decoded(payload).yourDiscriminator);
    expect(new Set(sent)).toEqual(new Set([lsp.sessions[0].discriminator]));
  });

  it('runs several sessions for one FEC, each on its own path', () => {
    const lsp = new Lsp();
    const group = lsp.start({
      instances: [{ id: 1, destination: '127.1.1.1' }, { id: 2, entropyLabel: 777 }, { id: 3 }],
    });
    expect(statesOf(lsp)).toEqual(['up', 'up', 'up']);
    lsp.loses = ({ labels }) => labels.join() === '100,7,777';
    lsp.clock.advance(5000);
    expect(statesOf(group).map((state) => state === 'up')).toEqual([true, false, true]);
    expect(group.sessions[0].status().mplsDestination).toBe('127.1.1.1');
  });

  it('says Down with the old discriminators Detect Mult times, and recovers (RFC 7726 2.3)', () => {
    const lsp = new Lsp();
    const group = lsp.start();
    const [session] = lsp.sessions;
    lsp.forget();
    lsp.loses = () => true;
    lsp.clock.advance(155);
    expect(lsp.events).toMatchObject([{ failed: true }, { failed: true }]);
    lsp.clock.advance(20_000);
    const downs = lsp.back.map(decoded).filter(({ state }) => state === 'down');
    const expected = { diagnostic: 1, yourDiscriminator: group.sessions[0].discriminator };
    expect(downs).toMatchObject([expected, expected, expected]);
    expect(session.status().remoteDiscriminator).toBe(0);
    lsp.loses = () => false;
    lsp.clock.advance(5000);
    expect(statesOf(group)).toEqual(['up']);
    expect(lsp.sessions).toEqual([session]);
  });

  it('verifies the FEC while Up, and tells when the answer changes', () => {
    const lsp = new Lsp();
    const group = lsp.start({ pingInterval: 10_000 });
    lsp.forget();
    lsp.clock.advance(30_000);
    expect([3, 4]).toContain(lsp.requests.length);
    expect(lsp.events).toEqual([]);
    lsp.loses = ({ destinationPort }) => destinationPort === 3503;
    lsp.clock.advance(30_000);
    expect(lsp.events).toMatchObject([{ kind: 'ping', result: undefined }]);
    expect(statesOf(group)).toEqual(['up']);
  });

  it('goes Down when its packets come by the label of another FEC', () => {
    const lsp = new Lsp();
    const group = lsp.start();
    lsp.change(group, { path: { ...group.spec.path, labels: [200] } });
    expect(statesOf(lsp)).toEqual(['down']);
    expect(group.sessions[0].status().result).toMatchObject({ code: 10, subcode: 1 });
  });

  it('ignores another source or discriminator while Up (RFC 5884 7)', () => {
    const lsp = new Lsp();
    const [[near], [far]] = [lsp.start().sessions, lsp.sessions];
    const down = { state: 'down' };
    lsp.routeToIngress(control(far, near, down), '192.0.2.9');
    lsp.routeToIngress(control({ discriminator: 5 }, near, down));
    lsp.inject(control(near, far, down), { ...BFD, source: '192.0.2.9' });
    lsp.inject(control({ discriminator: 5 }, far, down), BFD);
    expect([near.state, far.state]).toEqual(['up', 'up']);
    lsp.routeToIngress(control(far, near, down));
    lsp.inject(control(near, far, down), BFD);
    expect([near.state, far.state]).toEqual(['down', 'down']);
  });

  it('hears the egress on the multihop port or along an LSP, and nowhere else', () => {
    const lsp = new Lsp();
    const [[near], [far]] = [lsp.start().sessions, lsp.sessions];
    const payload = control(far, near, { state: 'down' });
    const arrival = { payload, source: EGRESS, destination: '127.0.0.1', link: 2, ttl: 255 };
    lsp.near.discriminators.deliver({ ...arrival, family: 'ipv4' }, 3784);
    expect(near.state).toBe('up');
    const labelled = { ...arrival, family: 'ipv4', labels: [500] } as const;
    lsp.near.discriminators.deliver(labelled, 0);
    expect(near.state).toBe('down');
  });

  it('drops the requests for sessions beyond either cap, until there is room', () => {
    for (const cap of [{ maxSessions: 2 }, { maxSessionsPerFec: 2 }]) {
      const lsp = new Lsp({ bfd: { ...POLICY, ...cap } });
      const group = lsp.start({ instances: instances(1, 2, 3) });
      expect(group.sessions.map((each) => each.status().replies)).toEqual([1, 1, 0]);
      lsp.change(group, { instances: instances(2, 3) });
      expect(statesOf(group)).toEqual(['up', 'up']);
    }
  });

  it('stays Up in Demand mode, with a silent egress', () => {
    const lsp = new Lsp();
    const group = lsp.start({ terms: { ...FAST, demand: { pollInterval: 60e6 } } });
    lsp.forget();
    lsp.clock.advance(10_000);
    expect([lsp.back, statesOf(group)]).toEqual([[], ['up']]);
  });
});

describe('removal at the egress', () => {
  it('follows AdminDown, with no change of state there', () => {
    const lsp = new Lsp();
    const group = lsp.start();
    lsp.change(group, { terms: { ...FAST, adminDown: true } });
    expect([lsp.removals, lsp.changesAt('egress'), lsp.requests]).toEqual([['admin-down'], [], []]);
    lsp.change(group, { terms: FAST });
    expect(statesOf(lsp)).toEqual(['up']);
  });

  it('follows Down with the diagnostic AdminDown', () => {
    const lsp = new Lsp();
    const [near] = lsp.start().sessions;
    lsp.inject(control(near, lsp.sessions[0], { state: 'down', diagnostic: 7 }), BFD);
    expect(lsp.removals).toEqual(['admin-down']);
  });

  it('comes by the timer, and leaves nothing behind', () => {
    const lsp = new Lsp();
    lsp.start().close();
    lsp.clock.advance(60_000);
    expect(statesOf(lsp)).toEqual(['down']);
    lsp.clock.advance(200);
    expect([lsp.removals, lsp.openPaths]).toEqual([['timer'], 0]);
    expect(lsp.clock.nextDeadline()).toBe(Infinity);
  });

  it.each([
    ['fec-removed', { labels: new Map([['198.51.100.3/32', 100]]) }],
    ['disabled', { bfd: undefined }],
  ])('takes every session when %s, and tells the ingress', (reason, change) => {
    const lsp = new Lsp();
    const group = lsp.start({ instances: instances(1, 2) });
    lsp.configureEgress(change);
    lsp.clock.advance(5000);
    expect([lsp.removals, statesOf(group)]).toEqual([
      [reason, reason],
      ['down', 'down'],
    ]);
    expect(lsp.events.filter((event) => event.kind === 'state' && event.failed)).toEqual([]);
  });

  it('needs the key, if the session has one', () => {
    const lsp = new Lsp({ bfd: { ...POLICY, terms: KEYED } });
    const group = lsp.start({ terms: KEYED, extendedType: EXTENDED });
    lsp.inject(control(group.sessions[0], lsp.sessions[0], { state: 'adminDown' }), BFD);
    expect(statesOf(lsp)).toEqual(['up']);
    lsp.change(group, { instances: [] });
    expect(acknowledgementsOf(lsp)).toEqual(['delete-ack 1 conflict', 'delete-ack 1 not-found']);
    expect(lsp.removals).toEqual(['admin-down']);
  });
});

describe('the Extended BFD Discriminator TLV', () => {
  const extended = { extendedType: EXTENDED };

  it('creates sessions with one request, and deletes one of them', () => {
    const lsp = new Lsp();
    const group = lsp.start({ ...extended, instances: instances(7, 8) });
    expect(lsp.requests.map(operationsOf)).toEqual([['create 7', 'create 8']]);
    expect(entriesOf(decodeEcho(lsp.replies[0].payload)!)).toEqual(
      lsp.sessions.map(({ instance, discriminator }) => ({
        ...{ operation: 'create-ack', status: 'success', instance, discriminator },
      })),
    );
    lsp.change(group, { instances: instances(8) });
    expect(acknowledgementsOf(lsp)).toEqual(['delete-ack 7 success', 'create-ack 8 success']);
    expect([lsp.removals, lsp.changesAt('egress')]).toEqual([['deleted'], []]);
    expect(lsp.sessions).toMatchObject([{ instance: 8, state: 'up', origin: { fec: FEC } }]);
  });

  it('repeats a Delete that was lost, and then closes', () => {
    const lsp = new Lsp();
    const group = lsp.start(extended);
    let isGone = false;
    lsp.loses = () => true;
    group.retire(() => (isGone = true));
    lsp.clock.advance(500);
    lsp.loses = ({ destinationPort }) => destinationPort === 3784;
    lsp.clock.advance(5000);
    expect([lsp.removals, isGone, lsp.clock.nextDeadline()]).toEqual([['deleted'], true, Infinity]);
  });

  it('migrates a session without a flap, before it makes more', () => {
    const lsp = new Lsp();
    const group = lsp.start();
    const [old] = lsp.sessions;
    lsp.change(group, { ...extended, instances: instances(1, 2) });
    expect(lsp.requests.map(operationsOf)).toEqual([['create 1'], ['create 2']]);
    expect(lsp.sessions[0]).toBe(old);
    expect(lsp.sessions).toMatchObject([1, 2].map((instance) => ({ instance, state: 'up' })));
    expect(lsp.events.filter(({ session }) => session.instance !== 2)).toEqual([]);
  });

  it('keeps the old session with an egress that does not know the TLV', () => {
    const lsp = new Lsp({ extendedType: 31741 });
    const group = lsp.start();
    lsp.change(group, { ...extended, instances: instances(1, 2) });
    expect(statesOf(group)).toEqual(['up', 'down']);
    expect(group.sessions[0].status().result?.code).toBe(2);
  });

  it('splits many instances over requests, and acknowledges those beyond the cap', () => {
    const lsp = new Lsp({ bfd: { ...POLICY, maxSessions: 69 } });
    const group = lsp.start({ ...extended, instances: instances(...Array(70).keys()) });
    expect(lsp.requests.slice(0, 3).map((each) => entriesOf(each).length)).toEqual([64, 6, 1]);
    expect(group.sessions.slice(68)).toMatchObject([
      { state: 'up', acknowledgement: 'success' },
      { state: 'down', acknowledgement: 'no-resources' },
    ]);
  });

  it('gives an instance to a restarted ingress only once the old session is Down', () => {
    const lsp = new Lsp();
    lsp.start(extended).close();
    lsp.forget();
    const group = lsp.start(extended);
    expect(acknowledgementsOf(lsp)).toEqual(['create-ack 1 conflict', 'create-ack 1 success']);
    expect([lsp.removals, statesOf(group)]).toEqual([['replaced'], ['up']]);
  });
});
