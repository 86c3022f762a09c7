import { buffer } from 'node:stream/consumers';
import { fingerprintOf } from '../../../client/key-line.js';
import { decodeText } from '../../../yang/document/decode-text.js';
import { untilShared } from '../../cluster/credentials/shared-users.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { readKeyFile } from '../../users/key-file.js';
import { addUser, changeUser, removeUser, type UserChange } from '../../users/manage-users.js';
import { randomPassword } from '../../users/password.js';
import { hasBadName, UserFile } from '../../users/user-file.js';
import { askSecret, passwordIn } from '../secret-input.js';

export interface UserOptions {
  readonly stateDir?: string;
  readonly admin?: boolean;
  readonly key?: readonly string[];
  readonly removeKey?: readonly string[];
  readonly group?: readonly string[];
  readonly removeGroup?: readonly string[];
  readonly passwordStdin?: boolean;
  /** False for `--no-password`. */
  readonly password?: false;
}

const fileFor = ({ stateDir }: UserOptions) => new UserFile(stateDir ?? defaultStateDirectory());

export async function add(name: string, options: UserOptions): Promise<void> {
  const given = await changeFor(options);
  const generated = given.password === undefined && !options.key ? randomPassword() : undefined;
  await addUser(fileFor(options), name, { ...given, password: generated ?? given.password });
  await finish(options);
  if (!generated) return;
  console.error(`The password of ${name}, which is not shown again:`);
  console.log(generated);
}

export async function change(name: string, options: UserOptions): Promise<void> {
  await changeUser(fileFor(options), name, await changeFor(options));
  await finish(options);
}

export async function remove(name: string, options: UserOptions): Promise<void> {
  await removeUser(fileFor(options), name);
  await finish(options);
}

async function finish(options: UserOptions): Promise<void> {
  if (options.group)
    console.error('note: Groups count only while /nacm/enable-external-groups is true.');
  if (await untilShared(fileFor(options))) return;
  console.error(
    'warning: The change holds on this agent only, so far. The others get it once this one runs ' +
      'with --share-credentials and can write to etcd.',
  );
}

export function list(options: UserOptions): void {
  const file = fileFor(options);
  const all = [...file.read().values()];
  for (const [index, user] of all.entries()) {
    if (!hasBadName(user)) continue;
    console.error(
      `warning: User ${index + 1} in ${file.path} cannot log in: the name is empty or has a control character.`,
    );
  }
  const users = all
    .filter((user) => !hasBadName(user))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
  if (users.length === 0) console.error(`There are no users in ${file.path}.`);
  const width = Math.max(...users.map(({ name }) => name.length));
  for (const { name, admin, passwordHash, keys, groups = [] } of users) {
    const password = passwordHash ? 'password' : 'no password';
    console.log(`${name.padEnd(width)}  ${admin ? 'admin' : 'user '}  ${password}`);
    for (const group of groups) console.log(`  group ${group}`);
    for (const key of keys) {
      const [type, , ...comment] = key.split(' ');
      console.log(`  ${[fingerprintOf(key), type, ...comment].join(' ')}`);
    }
  }
}

async function changeFor(options: UserOptions): Promise<UserChange> {
  const { admin, key = [], removeKey, group, removeGroup, passwordStdin, password } = options;
  const change = {
    admin,
    addKeys: key.flatMap(readKeyFile),
    removeKeys: removeKey,
    addGroups: group,
    removeGroups: removeGroup,
  };
  if (password === false) return { ...change, password: null };
  if (!passwordStdin) return change;
  if (process.stdin.isTTY) return { ...change, password: await askSecret('Password') };
  return { ...change, password: passwordIn(decodeText(await buffer(process.stdin))) };
}
