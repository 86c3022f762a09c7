import { expect, it, onTestFinished, vi } from 'vitest';
import { etcdSettings } from '../../../datastore/etcd/settings.js';
import { scratchFile } from '../../support/scratch.js';

it.each([
  ['etcd://a', ['a:2379'], '/yangway/', false],
  [
    'etcd://a:1,[::1],10.0.0.1:3/bng/east/',
    ['a:1', '[::1]:2379', '10.0.0.1:3'],
    '/bng/east/',
    false,
  ],
  ['etcds://a/', ['a:2379'], '/yangway/', true],
])('reads %s', (store, members, prefix, isSecure) => {
  const settings = etcdSettings({ store });
  expect(settings).toMatchObject({ members, prefix });
  expect(settings.tls !== undefined).toBe(isSecure);
});

it.each([
  '',
  'a',
  'http://a',
  'etcd://',
  'etcd://a,',
  'etcd://a:0',
  'etcd://a:70000',
  'etcd://a/b?password=hunter2',
  'etcd://me:hunter2@a',
])('refuses "%s" without repeating it', (store) =>
  expect(() => etcdSettings({ store })).toThrow(/^--store (?!.*hunter2)/),
);

it('takes the password from a file, or else from the environment', () => {
  const options = { store: 'etcd://a', storeUser: 'me' };
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('YANGWAY_STORE_PASSWORD', undefined);
  expect(() => etcdSettings(options)).toThrow('--store-user needs a password');
  vi.stubEnv('YANGWAY_STORE_PASSWORD', 'one');
  expect(etcdSettings(options).auth).toEqual({ username: 'me', password: 'one' });
  const storePasswordFile = scratchFile('password', 'two \n');
  expect(etcdSettings({ ...options, storePasswordFile }).auth?.password).toBe('two ');
  const fromNotepad = scratchFile('marked', '\ufeffthree\r\n');
  expect(etcdSettings({ ...options, storePasswordFile: fromNotepad }).auth?.password).toBe('three');
});

it('names the file that is at fault', () => {
  const [store, junk] = ['etcd://a', scratchFile('junk', 'junk')];
  expect(() => etcdSettings({ store, storeCa: `${junk}-not` })).toThrow(/--store-ca .* \(ENOENT\)/);
  expect(() => etcdSettings({ store, storeCa: junk })).toThrow('holds no certificate');
  expect(() => etcdSettings({ store, storeCert: junk })).toThrow('give both');
  expect(() => etcdSettings({ store, storeCert: junk, storeKey: junk })).toThrow('no pair');
});
