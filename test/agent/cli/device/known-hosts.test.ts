import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { expect, it } from 'vitest';
import { knownKeysOf } from '../../../../agent/cli/device/known-hosts.js';
import { describeNeeding } from '../../../support/describe-needing.js';
import { program } from '../../../support/needs.js';
import { scratchFolder } from '../../../support/scratch.js';

it.each([
  ['[r1.example]:830 t key a comment', ['t key']],
  ['other,[R?.exam*]:830 t key\r', ['t key']],
  ['r1.example t key', []],
  ['[r1xexample]:830 t key', []],
  ['# [r1.example]:830 t key', []],
  ['*,![r1.*]:830 t key', []],
  ['@cert-authority * t key', []],
  ['* t key\n* t other\n@revoked * t key', ['t other']],
])('reads %j', (file, keys) => {
  expect(knownKeysOf(file, 'r1.example', 830)).toEqual(keys);
});

describeNeeding([program('ssh-keygen', 'openssh-client')], 'names that OpenSSH hashed', () => {
  it('are found', () => {
    const file = join(scratchFolder(), 'known_hosts');
    const key = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }).public.trim();
    writeFileSync(file, `[r1.example]:830 ${key}\n`);
    spawnSync('ssh-keygen', ['-H', '-f', file]);
    const hashed = readFileSync(file, 'utf8');
    expect(hashed).not.toContain('example');
    expect([
      knownKeysOf(hashed, 'r1.example', 830),
      knownKeysOf(hashed, 'r2.example', 830),
    ]).toEqual([[key], []]);
  });
});
