// Expected values are from the gNMI specification, whose sections the names give.
import { describe, expect, it } from 'vitest';
import { describeNeeding } from '../../support/describe-needing.js';
import { ENCODING, NEEDS_GRPC, path, TYPE, update } from '../../support/gnmi-client.js';
import { appAgent, BASKET } from './fixtures.js';

describeNeeding(NEEDS_GRPC, 'gNMI', () => {
  const app = appAgent('--distinct-startup');
  const get = (text: string, more?: object) =>
    app.client.get(text, { encoding: ENCODING.JSON, ...more });
  const set = (request: object) => app.client.set(request);
  const scalar = (text: string, val: object) => ({ path: path(text), val });

  it('3.2: lists its models and encodings', async () => {
    const reply = await app.client.call('Capabilities', {});
    expect(reply).toMatchObject({ version: '0.10.0', supported_encodings: [0, 2, 4] });
    expect(reply.supported_models).toContainEqual({
      name: 'app',
      organization: 'Example Fruit',
      version: '1.2.3',
    });
    expect(reply.supported_models).toContainEqual({
      name: 'ietf-interfaces',
      version: '2018-02-20',
    });
  });

  describe('Get', () => {
    it('2.3.1: gives a leaf bare, and names modules only in JSON_IETF', async () => {
      expect(await get('/basket')).toEqual({ '/basket': BASKET });
      expect(await get('/basket/fruits[name=apples]/size')).toEqual({
        '/basket/fruits[name=apples]/size': 'XL',
      });
      expect(await app.client.get('/app:basket/description')).toEqual({
        '/app:basket/description': { 'app:fabric': 'cotton' },
      });
    });

    it('2.2.2.1, 2.4.1, 3.3.2: reflects the target, with a notification for each path', async () => {
      const prefix = path('/basket', { target: 'r1', origin: 'app' });
      const { notification } = await app.client.call('Get', {
        prefix,
        path: [path('contents'), path('broken')],
      });
      expect(notification.map((each: { prefix: object }) => each.prefix)).toEqual(
        Array(2).fill({ target: 'r1', origin: 'app' }),
      );
      expect(Number(notification[0].timestamp) / 1e6).toBeGreaterThan(Date.parse('2020-01-01'));
    });

    it.each([
      [
        '/basket/fruits/size',
        ['/basket/fruits[name=apples]/size', '/basket/fruits[name=orange]/size'],
      ],
      ['/basket/fruits[name=*]/origin', ['/basket/fruits[name=apples]/origin']],
      ['/basket/*/fabric', ['/basket/description/fabric']],
      ['/.../city', ['/basket/fruits[name=apples]/origin/city']],
      ['/.../fruits[name=orange]/.../size', ['/basket/fruits[name=orange]/size']],
      ['/basket/broken/...', ['/basket/broken']],
    ])('expands %s', async (text, paths) => {
      expect(Object.keys(await get(text))).toEqual(paths);
    });

    it('gnmi-depth.md 4: cuts to a depth', async () => {
      const at = (text: string, level: number) => get(text, { extension: [{ depth: { level } }] });
      const fruits = [{ ...BASKET.fruits[0], origin: undefined }, BASKET.fruits[1]];
      expect(await at('/basket', 1)).toEqual({ '/basket': { contents: BASKET.contents } });
      expect(Object.values(await at('/basket/fruits', 1))).toEqual(fruits);
      expect(await at('/basket', 2)).toEqual({ '/basket': { ...BASKET, fruits } });
      expect(await at('/basket', 0)).toEqual({ '/basket': BASKET });
    });

    it('3.3.4: finds a node that has no leaf to show', async () => {
      await set({ delete: [path('/basket/contents')], replace: [update('/basket/broken', {})] });
      expect(await get('/basket', { extension: [{ depth: { level: 1 } }] })).toEqual({});
      expect(await get('/basket/broken', { encoding: ENCODING.PROTO })).toEqual({});
    });

    it('2.6: keeps to the models that are named', async () => {
      await set({
        update: [update('/values', { 'more:added': 'x', kind: 'more:long', small: 1 })],
      });
      expect(await get('/values')).toEqual({
        '/values': { added: 'x', kind: 'more:long', small: 1, retries: 3 },
      });
      expect(await get('/values', { use_models: [{ name: 'app' }] })).toEqual({
        '/values': { small: 1, retries: 3 },
      });
    });

    it('3.3.1: tells configuration from state', async () => {
      const leavesOf = async (type: number) => Object.keys((await get('/nacm', { type }))['/nacm']);
      expect(await leavesOf(TYPE.CONFIG)).toContain('read-default');
      expect(await leavesOf(TYPE.CONFIG)).not.toContain('denied-operations');
      for (const type of [TYPE.STATE, TYPE.OPERATIONAL]) {
        expect(await leavesOf(type)).toEqual([
          'denied-operations',
          'denied-data-writes',
          'denied-notifications',
        ]);
      }
    });

    it.each([
      ['/basket/name', {}, /^NOT_FOUND/],
      ['/basket/fruits[name=pear]', {}, /^NOT_FOUND/],
      ['/basket', { type: TYPE.STATE }, /^NOT_FOUND/],
      ['/basket/fruit', {}, /^UNIMPLEMENTED.*Did you mean "fruits"/],
      ['/basket', { encoding: ENCODING.ASCII }, /^UNIMPLEMENTED.*ASCII/],
      ['/basket', { prefix: { origin: 'nos_cli' } }, /^UNIMPLEMENTED.*nos_cli/],
      ['/basket', { extension: [{ master_arbitration: {} }] }, /^UNIMPLEMENTED/],
      ['/basket/a b', {}, /^INVALID_ARGUMENT/],
      ['/basket/fruits[id=1]', {}, /^INVALID_ARGUMENT.*no key "id"/],
      ['/app:grid/cell[x=300]', {}, /^INVALID_ARGUMENT.*300/],
      ['/grid', {}, /^INVALID_ARGUMENT.*app:grid or more:grid/],
    ])('3.3.4: refuses %s with %j', async (text, more, refusal) => {
      await expect(get(text, more)).rejects.toThrow(refusal);
    });
  });

  describe('Set', () => {
    const SCALARS = {
      '/values/small': { int_val: '-5' },
      '/values/big': { uint_val: '18446744073709551615' },
      '/values/flag': { bool_val: false },
      '/values/share': { double_val: 2.5e-7 },
      '/values/blob': { bytes_val: 'AAH/' },
      '/values/mark': { bool_val: true },
      '/values/kind': { string_val: 'more:long' },
      '/values/either': { uint_val: '7' },
      '/values/retries': { uint_val: '0' },
    };

    it('2.2.3: takes and gives scalars', async () => {
      await set({ update: Object.entries(SCALARS).map(([text, val]) => scalar(text, val)) });
      expect(await get('/values', { encoding: ENCODING.PROTO })).toEqual(SCALARS);
      expect((await app.agent.restconf().get('app:values')).json['app:values']).toMatchObject({
        big: '18446744073709551615',
        share: '0.00000025',
        mark: [null],
      });
    });

    it('takes JSON without modules, and with numbers of 64 bits', async () => {
      const json_val = '{"added": "x", "kind": "long", "big": 18446744073709551615, "share": 1.5}';
      await set({ update: [scalar('/values', { json_val })] });
      expect((await app.agent.restconf().get('app:values')).json['app:values']).toEqual({
        'more:added': 'x',
        kind: 'more:long',
        big: '18446744073709551615',
        share: '1.5',
      });
    });

    it('3.4: deletes, replaces and updates in that order, as one saved commit', async () => {
      const history = async () =>
        (await app.agent.restconf().call('yangway-history:list-commits')).commit;
      const before = await history();
      const reply = await set({
        prefix: path('/basket'),
        update: [
          update('fruits[name=apples]/size', 'S'),
          update('contents', ['vegetables', 'nuts']),
        ],
        replace: [update('fruits', [{ name: 'apples', size: 'L' }, { name: 'kiwi' }])],
        delete: [path('fruits[name=apples]'), path('broken'), path('name')],
      });
      expect(reply.response.map(({ op }: { op: number }) => op)).toEqual([1, 1, 1, 2, 3, 3]);
      const basket = {
        contents: ['fruits', 'vegetables', 'nuts'],
        fruits: [{ name: 'apples', size: 'S' }, { name: 'kiwi' }],
        description: BASKET.description,
      };
      expect(await get('/basket')).toEqual({ '/basket': basket });
      expect(await history()).toMatchObject([{ user: 'admin', protocol: 'gnmi' }, ...before]);
      const saved = await app.agent
        .restconf()
        .get('/restconf/ds/ietf-datastores:startup/app:basket');
      expect(saved.json).toEqual({ 'app:basket': basket });
    });

    it('3.4.6: deletes by some of the keys', async () => {
      const cell = [
        { x: 1, y: 1 },
        { x: 1, y: 2 },
        { x: 2, y: 1 },
      ];
      await set({ update: [update('/app:grid', { cell })] });
      await set({ delete: [path('/app:grid/cell[x=1]'), path('/basket/.../colors')] });
      expect(Object.keys(await get('/app:grid/cell'))).toEqual(['/app:grid/cell[x=2][y=1]']);
      await expect(get('/.../colors')).rejects.toThrow('NOT_FOUND');
    });

    it.each([
      [update('/basket/nam', 'x'), /^NOT_FOUND/],
      [update('/values/small', 500), /^INVALID_ARGUMENT.*500/],
      [update('/values/retries', 200), /^INVALID_ARGUMENT.*retries/],
      [scalar('/values/small', { string_val: '5' }), /^INVALID_ARGUMENT/],
      [scalar('/basket/name', { int_val: 5 }), /^INVALID_ARGUMENT/],
      [scalar('/basket/name', {}), /^INVALID_ARGUMENT/],
      [scalar('/basket/name', { json_ietf_val: '"a","contents":["b"]' }), /^INVALID_ARGUMENT/],
      [scalar('/basket/contents', { json_ietf_val: '["b"],"name":"a"' }), /^INVALID_ARGUMENT/],
      [scalar('/basket/name', { ascii_val: 'x' }), /^UNIMPLEMENTED/],
      [update('/basket/fruits[name=apples]', {}), /^INVALID_ARGUMENT/],
      [update('/basket/fruits[name=apples]', { name: 'pears' }), /^INVALID_ARGUMENT/],
      [update('/basket/fruits[name=apples]/name', 'pears'), /^INVALID_ARGUMENT/],
      [update('/app:grid/cell[x=1]', { v: 'x' }), /^INVALID_ARGUMENT/],
      [update('/nacm/denied-operations', 1), /^INVALID_ARGUMENT.*state/],
    ])('3.4.7: refuses %j, and changes nothing', async (replacement, refusal) => {
      await expect(
        set({ delete: [path('/basket/broken')], replace: [replacement] }),
      ).rejects.toThrow(refusal);
      expect(await get('/basket')).toEqual({ '/basket': BASKET });
    });

    it('obeys a lock', async () => {
      const netconf = await app.agent.netconf();
      await netconf.rpc('<lock><target><running/></target></lock>');
      await expect(set({ delete: [path('/basket')] })).rejects.toThrow('FAILED_PRECONDITION');
      await netconf.close();
    });
  });

  describe('gnmi-commit-confirmed.md', () => {
    const commit = (id: string, action: object, more = {}) =>
      set({ extension: [{ commit: { id, ...action } }], ...more });
    const begin = () => commit('one', { commit: {} }, { update: [update('/basket/name', 'new')] });
    const saved = async () =>
      (await app.agent.restconf().get('/restconf/ds/ietf-datastores:startup/app:basket/name'))
        .status;

    it('holds off other changes until it is confirmed, and is saved then', async () => {
      await expect(commit('one', { confirm: {} })).rejects.toThrow('FAILED_PRECONDITION');
      await begin();
      await expect(begin()).rejects.toThrow('FAILED_PRECONDITION');
      await expect(set({ delete: [path('/basket')] })).rejects.toThrow('FAILED_PRECONDITION');
      await expect(commit('two', { confirm: {} })).rejects.toThrow('INVALID_ARGUMENT');
      await expect(commit('one', { set_rollback_duration: {} })).rejects.toThrow(
        'INVALID_ARGUMENT',
      );
      expect(await saved()).toBe(404);
      await commit('one', { confirm: {} });
      expect(await saved()).toBe(200);
    });

    it.each([{ cancel: {} }, { set_rollback_duration: { rollback_duration: { nanos: 1 } } }])(
      'is undone after %j',
      async (action) => {
        await begin();
        expect(await get('/basket/name')).toEqual({ '/basket/name': 'new' });
        await commit('one', action);
        await expect.poll(() => get('/basket')).toEqual({ '/basket': BASKET });
      },
    );
  });
});
