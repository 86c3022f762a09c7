import { describe, expect, it } from 'vitest';
import { needsOf } from '../../../../adapters/bng/control-plane/candidates.js';
import type {
  SubscriberConfig,
  UserPlaneConfig,
} from '../../../../adapters/bng/control-plane/model.js';
import { Placement, type Site } from '../../../../adapters/bng/control-plane/placement.js';

class FakeSite implements Site {
  isUp = true;
  config: UserPlaneConfig;
  readonly users = new Set<string>();
  readonly removals: string[] = [];

  constructor(name: string, prefixes: string[], more: object = {}) {
    this.config = {
      name,
      interface: [{ name: 'p', 'bas-enable': true, 'ppp-only': false }],
      'address-segment': prefixes.map((prefix) => ({ prefix, vrf: 'default' })),
      ...more,
    } as UserPlaneConfig;
  }

  readonly rows = new Map<string, string | undefined>();
  heldRowOf = (id: string) => this.rows.get(id);
  serves = (id: string) => this.isUp && this.users.has(id);

  setUser(id: string, row?: string) {
    this.rows.set(id, row);
    if (row) return void this.users.add(id);
    this.users.delete(id);
    this.removals.push(id);
  }
}

const v4 = (address: string, vrf = 'default') => ({ ipv4: { address, vrf } });
const demand = (members: object, isInherited = false) => ({
  needs: needsOf({ interface: 'p', 'access-type': 'ipoe', ...members } as SubscriberConfig),
  row: 'row',
  isUrgent: false,
  isInherited,
});
const several = (ids: string, isInherited = false) =>
  new Map([...ids].map((id) => [id, demand(v4('10.0.0.2'), isInherited)]));
const pair = (more?: object) =>
  ['a', 'b'].map((name) => new FakeSite(name, ['10.0.0.0/8'], more)) as [FakeSite, FakeSite];

function started(...sites: FakeSite[]) {
  const placement = new Placement();
  placement.update(new Map(), sites);
  for (const site of sites) placement.adopt(site, []);
  return placement;
}

describe('by segment', () => {
  const ipv6 = (prefix: string) => ({ ipv6: { 'delegated-prefix': prefix, vrf: 'default' } });
  const noSegment = { reason: expect.stringContaining('address segments') };
  const noInterface = { reason: expect.stringContaining('its interface') };

  it.each([
    [
      'the name, before any segment',
      { ...v4('10.1.0.2'), 'user-plane': 'wide' },
      { userPlane: 'wide' },
    ],
    ['the longest segment', v4('10.1.31.255'), { userPlane: 'narrow' }],
    ['the next longest', v4('10.1.32.0'), { userPlane: 'wide' }],
    [
      'both families',
      { ...v4('10.1.0.2'), ...ipv6('2001:db8:0:100::/56') },
      { userPlane: 'narrow' },
    ],
    ['no plane for both families', { ...v4('10.2.0.2'), ...ipv6('2001:db8::/56') }, noSegment],
    ['a prefix wider than the segment', ipv6('2001:db8::/40'), noSegment],
    ['another VRF', v4('10.1.0.2', 'red'), noSegment],
    ['another interface', { ...v4('10.1.0.2'), interface: 'q' }, noInterface],
    ['IPoE on a PPP port', v4('172.16.0.2'), noInterface],
    ['PPPoE on it', { ...v4('172.16.0.2'), 'access-type': 'pppoe' }, { userPlane: 'ppp' }],
  ])('%s', (_, members, expected) => {
    const placement = started(
      new FakeSite('narrow', ['10.1.0.0/19', '2001:db8::/48']),
      new FakeSite('ppp', ['172.16.0.0/12'], {
        interface: [{ name: 'p', 'bas-enable': true, 'ppp-only': true }],
      }),
      new FakeSite('wide', ['10.0.0.0/8']),
    );
    placement.update(new Map([['x', demand(members)]]));
    expect(placement.find('x')).toEqual(expected);
  });
});

describe('by capacity', () => {
  it('takes the most room, and lets the rest wait for a removal', () => {
    const [a, b] = pair({ capacity: 1 });
    b.config = { ...b.config, capacity: 3 };
    const placement = started(a, b);
    placement.update(several('12345'));
    expect([[...a.users], [...b.users]]).toEqual([['3'], ['1', '2', '4']]);
    expect(placement.find('5')).toEqual({ reason: expect.stringContaining('capacity') });
    placement.update(new Map([['3', undefined]]));
    expect([...a.users]).toEqual(['5']);
  });

  it('prefers a user plane that is up', () => {
    const [a, b] = pair();
    a.isUp = false;
    started(a, b).update(several('12'));
    expect([...b.users]).toEqual(['1', '2']);
  });
});

describe('stability', () => {
  it('moves nobody for a new user plane or a lower capacity, and everybody from a removed one', () => {
    const [a, b] = pair();
    const placement = started(a);
    placement.update(several('123'));
    a.config = { ...a.config, capacity: 1 };
    placement.update(several('1'), [a, b]);
    placement.adopt(b, []);
    expect([a.users.size, a.removals, b.users.size]).toEqual([3, [], 0]);
    placement.update(new Map(), [b]);
    expect([a.users.size, b.users.size]).toEqual([0, 3]);
  });

  it('leaves inherited subscribers where they are found, however late that is', () => {
    const [a, b] = pair();
    const placement = new Placement();
    placement.update(several('1234', true), [a, b]);
    placement.adopt(a, ['4', 'stranger']);
    placement.update(several('5'));
    expect([...a.users]).toEqual(['4', '5']);
    expect(placement.find('1')).toEqual({ reason: 'The tables of "b" are not yet read.' });
    placement.adopt(b, ['1', '2', '4']);
    expect([...b.users]).toEqual(['1', '2']);
    expect(placement.find('3')).toEqual({ userPlane: 'a' });
  });

  it('removes an inherited subscriber wherever it may be', () => {
    const [a, b] = pair();
    const placement = new Placement();
    placement.update(several('1', true), [a, b]);
    placement.update(new Map([['1', undefined]]));
    expect([a.removals, b.removals]).toEqual([['1'], ['1']]);
  });
});

describe('a move', () => {
  const to = (userPlane: string, address: string) => ({
    ...demand({ 'user-plane': userPlane }),
    row: `<interface>p</interface><address>${address}</address>`,
  });

  it('lets two subscribers change places, also between full user planes', () => {
    const [a, b] = pair({ capacity: 1 });
    const placement = started(a, b);
    placement.update(
      new Map([
        ['1', to('a', '10.0.0.2')],
        ['2', to('b', '10.0.0.3')],
      ]),
    );
    const swap = new Map([
      ['1', to('b', '10.0.0.3')],
      ['2', to('a', '10.0.0.2')],
    ]);
    expect(
      placement.findStranded(new Map([...swap].map(([id, { needs }]) => [id, needs]))),
    ).toBeUndefined();
    placement.update(swap);
    expect([[...a.users.keys()], [...b.users.keys()]]).toEqual([['2'], ['1']]);
  });

  it('that is taken back leaves the subscriber where it was', () => {
    const [a, b] = pair();
    const placement = started(a, b);
    b.isUp = false;
    for (const name of 'aba') placement.update(new Map([['1', to(name, '10.0.0.2')]]));
    expect([a.users.size, b.users.size, placement.moves.formerOf('1')]).toEqual([1, 0, undefined]);
  });
});
