import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program } from '../support/needs.js';
import { Child } from './child.js';
import type { Rig } from './rig.js';

export const FREERADIUS: readonly Need[] = [
  program('freeradius'),
  program('radclient', 'freeradius-utils'),
];

export const SECRET = 'testing123';

export interface RadiusSetup {
  /** The text of a `users` file. */
  readonly users: string;
  /** Puts it in a namespace. */
  readonly prefix?: readonly string[];
  readonly address?: string;
  readonly ports?: readonly [authentication: number, accounting: number];
  /** False answers accounting requests without writing them down. */
  readonly records?: boolean;
}

const configuration = (
  folder: string,
  { address = '127.0.0.1', ports = [1812, 1813], records = true }: RadiusSetup,
) => `
libdir = /usr/lib/freeradius
logdir = ${folder}
run_dir = ${folder}
max_requests = 1000000
security {
  reject_delay = 0
}
thread pool {
  start_servers = 2
  max_servers = 2
  min_spare_servers = 1
  max_spare_servers = 2
}
client any {
  ipaddr = 0.0.0.0/0
  secret = ${SECRET}
  require_message_authenticator = yes
}
modules {
  pap {
  }
  chap {
  }
  always ok {
    rcode = ok
  }
  files {
    filename = ${folder}/users
  }
  detail {
    filename = ${folder}/detail
  }
}
server default {
${['auth', 'acct'].map((type, at) => `listen {\ntype = ${type}\nipaddr = ${address}\nport = ${ports[at]}\n}`).join('\n')}
  authorize {
    chap
    files
    pap
  }
  authenticate {
    Auth-Type PAP {
      pap
    }
    Auth-Type CHAP {
      chap
    }
  }
  accounting {
    ${records ? 'detail' : 'ok'}
  }
}
`;

/** Debian's FreeRADIUS. It drops any Access-Request without a Message-Authenticator. */
export class FreeRadius {
  #child: Child | undefined;

  private constructor(
    private readonly folder: string,
    private readonly prefix: readonly string[],
  ) {}

  static async start(rig: Rig, setup: RadiusSetup): Promise<FreeRadius> {
    const folder = rig.folder();
    writeFileSync(join(folder, 'radiusd.conf'), configuration(folder, setup));
    writeFileSync(join(folder, 'users'), `${setup.users}\n`);
    const server = new FreeRadius(folder, setup.prefix ?? []);
    rig.defer(() => server.stop());
    await server.resume();
    return server;
  }

  async resume(): Promise<void> {
    this.#child = new Child([
      ...this.prefix,
      'freeradius',
      '-f',
      '-l',
      'stdout',
      '-d',
      this.folder,
    ]);
    await this.#child.printed(/Ready to process requests/);
  }

  async stop(): Promise<void> {
    await this.#child?.stop('SIGKILL');
  }

  /** The accounting requests that it has written down, with the names and values of its own dictionary. */
  records(wanted: Record<string, string> = {}): Record<string, string>[] {
    const file = join(this.folder, 'detail');
    const entries = existsSync(file) ? readFileSync(file, 'utf8').split('\n\n').slice(0, -1) : [];
    return entries
      .map((entry) => attributesIn(entry))
      .filter((record) => Object.entries(wanted).every(([name, value]) => record[name] === value));
  }

  /** Sends a request with radclient. `Answer` is the kind of the reply, if one came. */
  async ask(
    kind: 'coa' | 'disconnect',
    server: string,
    attributes: string,
    { secret = SECRET, waits = true } = {},
  ) {
    const timing = waits ? ['-r', '10', '-t', '2'] : ['-r', '1', '-t', '0.2'];
    const client = new Child([
      ...this.prefix,
      'radclient',
      '-x',
      '-d',
      this.folder,
      ...timing,
      server,
      kind,
      secret,
    ]);
    client.process.stdin.end(attributes);
    await client.exited;
    const [, answer, reply = ''] = /Received (\S+)(.*)/s.exec(client.stdout) ?? [];
    return { Answer: answer, ...attributesIn(reply) } as Record<string, string | undefined>;
  }
}

const attributesIn = (text: string): Record<string, string> =>
  Object.fromEntries(
    Array.from(text.matchAll(/^\t(\S+) = "?(.*?)"?$/gm), ([, name, value]) => [name!, value!]),
  );
