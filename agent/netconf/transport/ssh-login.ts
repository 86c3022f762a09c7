import ssh2, { type AuthContext, type KeyboardAuthContext, type PublicKeyAuthContext } from 'ssh2';
import type { Users } from '../../users/users.js';
import type { Connection, LoginMethod } from './connections.js';

const MAX_PASSWORDS = 3;
/** An SSH agent offers every key that it holds. */
const MAX_REQUESTS = 32;

/** RFC 4252 and RFC 4256, by password or public key. An unknown user gets the same answers as a known one. */
export function handleLogin(
  client: ssh2.Connection,
  connection: Connection,
  users: Users,
  isLocal = false,
): void {
  let requests = 0;
  let passwords = 0;
  let refusedKeyOf: string | undefined;
  let latest: AuthContext | undefined;

  const failed = (name: string, method: LoginMethod) =>
    connection.loginFailed(users.find(name)?.name, method);

  async function judge(request: AuthContext): Promise<void> {
    const { username: name, method } = request;
    if (isLocal && users.find(name)) return accept(request, 'local');
    if (method === 'publickey') {
      if (users.checkKey(name, request.key.data)) {
        // RFC 4252 7: without a signature, the client only asks whether the key would do.
        if (!request.signature) return request.accept();
        if (isSigned(request)) return accept(request, method);
      }
      refusedKeyOf = name;
    } else if (method === 'password' || method === 'keyboard-interactive') {
      const { sourceHost = '' } = connection;
      const given = method === 'password' ? request.password : await askForPassword(request);
      // A request to change the password brings an object in its place.
      const password = typeof given === 'string' ? given : '';
      // Counted first: after an answer, ssh2 passes on the next request while this is checked.
      passwords++;
      if (await users.checkPassword({ name, password, sourceHost })) return accept(request, method);
      failed(name, method);
    }
    request.reject(['publickey', 'password', 'keyboard-interactive']);
    if (passwords >= MAX_PASSWORDS) client.end();
  }

  function accept(request: AuthContext, method: LoginMethod): void {
    // RFC 4252 5.1: a later request has taken its place.
    if (request !== latest) return;
    refusedKeyOf = undefined;
    connection.loggedIn(request.username, method);
    request.accept();
  }

  client.on('authentication', (request) => {
    latest = request;
    if (++requests > MAX_REQUESTS || passwords >= MAX_PASSWORDS) client.end();
    else judge(request).catch(() => connection.drop('the login could not be checked'));
  });
  // Clients try one key after another, so only the last refusal is a failed login.
  client.on('close', () => refusedKeyOf !== undefined && failed(refusedKeyOf, 'publickey'));
}

/** Never settles if the client turns to another method instead, which is no failed login. */
function askForPassword(request: KeyboardAuthContext): Promise<string | undefined> {
  return new Promise((resolve) =>
    request.prompt([{ prompt: 'Password: ', echo: false }], (answers: string[] | Error) => {
      // RFC 4256 3.4: as many answers as prompts.
      if (Array.isArray(answers)) resolve(answers.length === 1 ? answers[0] : undefined);
    }),
  );
}

function isSigned({ key, blob, signature, hashAlgo }: PublicKeyAuthContext): boolean {
  const parsed = ssh2.utils.parseKey(key.data);
  if (parsed instanceof Error || !blob || !signature) return false;
  // It returns its errors, and an error is truthy.
  return (parsed.verify(blob, signature, hashAlgo) as unknown) === true;
}
