import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import ssh2 from 'ssh2';
import { readIfPresent, writeSecretFile } from '../../datastore/store/secret-file.js';
import { addUser } from '../../agent/users/manage-users.js';
import { UserFile } from '../../agent/users/user-file.js';
import { CLI, PROJECT } from './needs.js';
import { NetconfClient, PRIVATE_CANDIDATE } from './netconf-client.js';
import { RestconfClient } from './restconf-client.js';

export interface AgentSetup {
  /** Module files, or the text of modules. */
  yang?: string[];
  /** Runs `yangway simulate` on `yang`, which may hold folders. */
  simulate?: boolean;
  /** More arguments of `yangway serve`. A later flag overrides an earlier one. */
  args?: string[];
  /** A command that runs the agent in its own place, such as `ip netns exec NAME`. */
  prefix?: string[];
  /** By default a temporary one, which `stop` removes. */
  stateDir?: string;
  /** The `main.js` of another checkout. */
  cli?: string;
}

/** For `args`. Each setting is `NAME=VALUE`. */
export const limits = (...settings: string[]) => settings.flatMap((each) => ['--limit', each]);

/** The real `yangway serve` on free ports, with `--adapters none` unless `args` say otherwise. */
export async function startAgent(setup: AgentSetup = {}): Promise<TestAgent> {
  const agent = new TestAgent(setup);
  try {
    await agent.addUser(agent.user, { admin: true });
    // One made for another address would not name the addresses of this agent's namespace.
    if (setup.args?.includes('--listen') || setup.stateDir) await agent.start();
    else await startWithSharedCertificate(agent);
    return agent;
  } catch (error) {
    await agent.stop();
    throw error;
  }
}

/** Making a certificate is a quarter of a first start, so the tests share one. */
async function startWithSharedCertificate(agent: TestAgent): Promise<void> {
  const shared = join(PROJECT, 'node_modules/.cache/yangway-test-certificate.json');
  const files = ['tls-key.pem', 'tls-cert.pem'].map((name) => join(agent.stateDir, name));
  const known = JSON.parse(readIfPresent(shared) ?? '[]') as string[];
  known.forEach((text, index) => writeSecretFile(files[index]!, text));
  await agent.start();
  if (known.length > 0 || !files.every(existsSync)) return;
  mkdirSync(dirname(shared), { recursive: true });
  writeSecretFile(shared, JSON.stringify(files.map(readIfPresent)));
}

/** The agent ended before it was ready. */
export class StartFailure extends Error {
  constructor(
    readonly status: number | null,
    readonly stderr: string,
  ) {
    super(`yangway serve ended with status ${status}:\n${stderr}`);
  }
}

export class TestAgent {
  readonly user = 'admin';
  /** Every user that `addUser` makes has this password and the key in `keyFile`. */
  readonly password = 'correct horse';
  /** For files of the test's own; removed by `stop`. */
  readonly folder = mkdtempSync(join(tmpdir(), 'yangway-'));
  readonly keyFile = join(this.folder, 'id_ecdsa');
  readonly stateDir: string;
  netconfPort = 0;
  restconfPort = 0;
  netconfTlsPort?: number;
  gnmiPort?: number;
  /** What the agent printed on standard output. */
  output: string[] = [];
  private child?: ChildProcess;
  private stderr = '';
  private readonly clients: RestconfClient[] = [];

  constructor(private setup: AgentSetup) {
    this.stateDir = setup.stateDir ?? join(this.folder, 'state');
    const pair = ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 });
    writeFileSync(this.keyFile, pair.private, { mode: 0o600 });
    writeFileSync(`${this.keyFile}.pub`, pair.public);
  }

  get pid(): number {
    return this.child!.pid!;
  }

  get certificateFile(): string {
    return join(this.stateDir, 'tls-cert.pem');
  }

  /** The public SSH host key, as `TYPE BASE64`. */
  get hostKey(): string {
    const key = ssh2.utils.parseKey(readFileSync(join(this.stateDir, 'ssh-host-key')));
    if (key instanceof Error) throw key;
    return `${key.type} ${key.getPublicSSH().toString('base64')}`;
  }

  /** Standard error so far, over all restarts. */
  log(): string {
    return this.stderr;
  }

  async addUser(name: string, { admin = false } = {}): Promise<void> {
    const file = new UserFile(this.stateDir);
    if (existsSync(this.stateDir) && file.read().has(name))
      await file.update((all) => all.delete(name));
    const addKeys = [readFileSync(`${this.keyFile}.pub`, 'utf8').trim()];
    await addUser(file, name, { admin, password: this.password, addKeys });
  }

  /** A session with a private candidate. */
  async privateNetconf(username = this.user): Promise<NetconfClient> {
    const privateKey = readFileSync(this.keyFile, 'utf8');
    const client = await NetconfClient.open({ port: this.netconfPort, username, privateKey });
    return client.hello('1.1', PRIVATE_CANDIDATE);
  }

  netconf(username = this.user, base?: '1.0' | '1.1'): Promise<NetconfClient> {
    const privateKey = readFileSync(this.keyFile, 'utf8');
    return NetconfClient.connect({ port: this.netconfPort, username, privateKey }, base);
  }

  /** It keeps the port of this start. */
  restconf(user = this.user): RestconfClient {
    const client = new RestconfClient({ port: this.restconfPort, user, password: this.password });
    this.clients.push(client);
    return client;
  }

  /** OpenSSH, speaking NETCONF on its standard input and output. */
  sshCommand(user = this.user): string[] {
    const options = [
      'StrictHostKeyChecking=no',
      'UserKnownHostsFile=/dev/null',
      'LogLevel=ERROR',
      'IdentitiesOnly=yes',
      'BatchMode=yes',
    ];
    const login = ['-p', `${this.netconfPort}`, '-i', this.keyFile, `${user}@127.0.0.1`];
    return [
      'ssh',
      '-F',
      'none',
      ...options.flatMap((each) => ['-o', each]),
      ...login,
      '-s',
      'netconf',
    ];
  }

  /** Starts it on the same state directory, with any changes to the setup. The ports may differ. */
  async start(changes: AgentSetup = {}): Promise<void> {
    this.setup = { ...this.setup, ...changes };
    const { yang = [], args = [], prefix = [], cli = CLI, simulate } = this.setup;
    const [command, ...rest] = [
      ...prefix,
      ...[process.execPath, cli, ...(simulate ? ['simulate'] : ['serve', '--adapters', 'none'])],
      ...['--state-dir', this.stateDir, '--netconf-port', '0', '--restconf-port', '0'],
      ...yang.flatMap((module) => [...(simulate ? [] : ['--yang']), this.moduleFile(module)]),
      ...args,
    ];
    const child = (this.child = spawn(command!, rest, { stdio: ['ignore', 'pipe', 'pipe'] }));
    const logStart = this.stderr.length;
    child.stderr.setEncoding('utf8').on('data', (text: string) => (this.stderr += text));
    const killOnExit = () => child.kill('SIGKILL');
    process.setMaxListeners(0).on('exit', killOnExit);
    child.on('exit', () => process.off('exit', killOnExit));

    this.output = [];
    const ready = await new Promise<string>((resolve, reject) => {
      child.on('error', reject);
      child.on('close', (status) => reject(new StartFailure(status, this.stderr.slice(logStart))));
      createInterface(child.stdout).on('line', (line) => {
        this.output.push(line);
        if (line.startsWith('yangway ready')) resolve(line);
      });
    });
    const portOf = (scheme: string) => new RegExp(`${scheme}://\\S+:(\\d+)`).exec(ready)?.[1];
    this.netconfPort = Number(portOf('ssh'));
    this.restconfPort = Number(portOf('https'));
    this.netconfTlsPort = Number(portOf('tls')) || undefined;
    this.gnmiPort = Number(portOf('gnmi')) || undefined;
  }

  /** Ends the process and keeps the state directory. Returns its exit status. */
  async kill(signal: NodeJS.Signals = 'SIGKILL'): Promise<number | null> {
    const { child } = this;
    for (const client of this.clients.splice(0)) client.close();
    if (child?.pid && child.exitCode === null && child.signalCode === null) {
      child.kill(signal);
      await once(child, 'exit');
    }
    return child?.exitCode ?? null;
  }

  /** Stops it cleanly, unless it has ended already, and starts it again. */
  async restart(changes?: AgentSetup): Promise<void> {
    await this.kill('SIGTERM');
    await this.start(changes);
  }

  async stop(): Promise<void> {
    await this.kill('SIGTERM');
    rmSync(this.folder, { recursive: true, force: true });
  }

  private moduleFile(module: string): string {
    const name = /^\s*(?:sub)?module\s+([\w.-]+)\s*\{/m.exec(module)?.[1];
    if (name === undefined) return module;
    const file = join(this.folder, `${name}.yang`);
    writeFileSync(file, module);
    return file;
  }
}
