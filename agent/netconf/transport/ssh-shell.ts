// RFC 4254 6: a shell or a command on the NETCONF port is yangway's own shell, never the host's.
import { Duplex, PassThrough } from 'node:stream';
import type { ServerChannel, Session } from 'ssh2';
import type { AgentServices } from '../../serving/services.js';
import type { HostedShell } from '../../shell/hosted.js';
import { wantsColour } from '../../shell/output/line.js';
import type { SessionHost } from './connections.js';
import { firstOf, type Link } from './link.js';

export type ShellServices = Pick<AgentServices, 'schema' | 'memory' | 'log'>;

/** What the client has said of its terminal. */
export class RemoteTerminal {
  size: { columns: number; rows: number } | undefined;
  readonly variables: { TERM?: string; NO_COLOR?: string } = {};

  constructor(session: Session) {
    const resize = (
      accept: (() => void) | undefined,
      { cols, rows }: { cols: number; rows: number },
    ) => {
      this.size = { columns: cols, rows };
      accept?.();
    };
    // scrapli asks for one before the subsystem, which echoes and translates nothing all the same.
    session.on('pty', (accept, _reject, terminal) => {
      this.variables.TERM = (terminal as { term?: string }).term;
      resize(accept, terminal);
    });
    session.on('window-change', (accept, _reject, size) => this.size && resize(accept, size));
    session.on(
      'env',
      (accept: (() => void) | undefined, reject: (() => void) | undefined, { key, val }) => {
        if (key !== 'NO_COLOR') return reject?.();
        this.variables.NO_COLOR = val;
        accept?.();
      },
    );
  }
}

/** `link` is that of the channel. The shell gets a session of its own, which ends with it. */
export async function serveShell(
  { sessions, services }: { sessions: SessionHost; services: ShellServices },
  channel: ServerChannel,
  link: Link,
  terminal: RemoteTerminal,
  command?: string,
): Promise<void> {
  const netconf = openInnerSession(sessions, link);
  const hasColour = terminal.size !== undefined && wantsColour(terminal.variables);
  const output = {
    hasColour,
    write: (text: string) => (channel.writable ? link.write(text) : undefined),
  };
  const errors = {
    hasColour,
    write: async (text: string) => {
      if (!channel.stderr.writable) return;
      // ssh2 heeds the client's window alone, so the link is asked whether the socket has room.
      await new Promise<void>((resolve) => {
        netconf.once('close', resolve);
        channel.stderr.write(text, () => (netconf.off('close', resolve), resolve()));
      });
      await output.write('');
    },
  };
  const { size } = terminal;
  const shell: HostedShell = {
    user: link.user,
    netconf,
    streams: {
      input: channel.setEncoding('utf8').iterator({ destroyOnReturn: false }),
      output,
      errors,
    },
    size: size && (() => terminal.size ?? size),
    command,
  };
  try {
    const status = await (await import('../../shell/hosted.js')).runHosted(services, shell);
    channel.exit(status);
    channel.end();
  } catch (error) {
    const stack = error instanceof Error ? error.stack : String(error);
    services.log.error({ user: link.user, stack }, 'shell failed');
    link.abort('The shell failed. The log of the agent has the cause.');
  } finally {
    netconf.destroy();
  }
}

/** Gives the client's end. */
function openInnerSession(sessions: SessionHost, outer: Link): Duplex {
  const requests = new PassThrough();
  const client = new Duplex({
    read: () => undefined,
    write: (bytes: Buffer, _encoding, done) => void requests.write(bytes, () => done()),
  });
  const closed = firstOf([client, 'close']);
  void closed.then(() => requests.end());
  void outer.closed.then(() => client.destroy());
  sessions.open({
    ...outer,
    input: requests,
    closed,
    write: (text) => void client.push(text),
    end: () => client.push(null),
    abort(cause) {
      outer.abort(cause);
      client.destroy();
    },
  });
  return client;
}
