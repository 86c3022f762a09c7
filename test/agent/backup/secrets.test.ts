import { join } from 'node:path';
import { expect, it } from 'vitest';
import { runCli } from '../../support/cli.js';
import { scratchFolder } from '../../support/scratch.js';

const VAULT = `module vault {
  yang-version 1.1; namespace "urn:example:vault"; prefix v;
  import ietf-netconf-acm { prefix nacm; }
  typedef crypt-hash { type string; }
  leaf root-password { type string; }
  container vault {
    leaf password-min-length { type uint8; }
    leaf in-use { type leafref { path "/root-password"; } }
    leaf-list tokens { type string; }
    leaf ask-password { type boolean; }
    choice lock { case marked { nacm:default-deny-all; leaf-list pin { type uint16; } } }
    list snmp { key community-name; leaf community-name { type string; } leaf-list host { type string; } }
    list user {
      key name; ordered-by user;
      leaf name { type string; }
      leaf login { type crypt-hash; }
      container password { leaf clear { type string; } leaf age { type uint8; } }
      anydata extra;
    }
  }
}`;

const user = (name: string) => ({
  name,
  login: 'SECRET',
  password: { clear: 'SECRET', age: 1 },
  extra: { 'a:b': 'SECRET' },
});
const key = { 'key-id': '1', 'crypto-algorithm': 'ietf-key-chain:md5' };
const chains = (key: object) => ({ 'key-chain': [{ name: 'c', key: [key] }] });

it('leaves out secrets, says which, and refuses data of modules that it lacks', () => {
  const open = { 'password-min-length': 8, 'ask-password': true };
  const cwd = scratchFolder({
    'vault.yang': VAULT,
    'config.json': JSON.stringify({
      'ietf-key-chain:key-chains': chains({ ...key, 'key-string': { keystring: 'SECRET' } }),
      'vault:root-password': 'SECRET',
      'vault:vault': {
        ...open,
        'in-use': 'SECRET',
        tokens: ['SECRET'],
        pin: [1, 2],
        snmp: [{ 'community-name': 'SECRET', host: ['a'] }],
        user: [user('z'), user('a')],
      },
    }),
  });
  const yangway = (...args: string[]) => runCli([...args, '--state-dir', join(cwd, 's')], { cwd });
  expect(yangway('import', '--yang', 'vault.yang', 'config.json').stderr).toBe('');

  const { stdout, stderr } = yangway('export', '--no-secrets', '--yang', 'vault.yang');
  expect(JSON.parse(stdout)).toEqual({
    'ietf-key-chain:key-chains': chains(key),
    'vault:vault': { ...open, user: ['z', 'a'].map((name) => ({ name, password: { age: 1 } })) },
  });
  expect(stderr).toBe(`Left out:
  /ietf-key-chain:key-chains/key-chain/key/key-string (1)
  /vault:root-password (1)
  /vault:vault/in-use (1)
  /vault:vault/pin (2)
  /vault:vault/snmp (1)
  /vault:vault/tokens (1)
  /vault:vault/user/login (2)
  /vault:vault/user/password/clear (2)
  /vault:vault/user/extra (2)
`);
  expect(yangway('export', '--no-secrets')).toEqual({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('do not have vault:root-password'),
  });
});
