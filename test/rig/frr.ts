import { chmodSync, existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';
import { waitFor } from './wait.js';

/** `YANGWAY_FRR` names a folder with the daemons and vtysh of another release. */
const OTHER = process.env.YANGWAY_FRR;
const DAEMONS = OTHER ?? '/usr/lib/frr';

export const FRR: Need = program(`${DAEMONS}/bfdd`, 'frr');

/** FRR in a namespace, with its sockets in a folder of its own. It stops with the rig. */
export class Frr {
  readonly daemons = new Map<string, Child>();

  private constructor(
    private readonly namespace: Namespace,
    /** The value of `--vty_socket`. */
    readonly folder: string,
  ) {}

  /** Starts zebra, and then each daemon with the text of its configuration. */
  static async start(
    rig: Rig,
    namespace: Namespace,
    configs: Record<string, string>,
  ): Promise<Frr> {
    const frr = new Frr(namespace, rig.folder());
    // The daemons insist on becoming the user frr.
    chmodSync(frr.folder, 0o777);
    writeFileSync(join(frr.folder, 'vtysh.conf'), '');
    rig.defer(() => Promise.all(Array.from(frr.daemons.values(), (each) => each.stop('SIGKILL'))));
    for (const [daemon, config] of Object.entries({ zebra: '', ...configs })) {
      writeFileSync(join(frr.folder, `${daemon}.conf`), `${config}\n`, { mode: 0o644 });
      await frr.launch(daemon);
    }
    return frr;
  }

  /** Starts a daemon, or starts it again. */
  async launch(daemon: string): Promise<void> {
    const file = (name: string) => join(this.folder, name);
    const path = join(DAEMONS, daemon);
    const hasControlSocket = (await this.namespace.run([path, '--help'])).includes('--bfdctl');
    const child = this.namespace.spawn([
      ...[path, '-f', file(`${daemon}.conf`), '-i', file(`${daemon}.pid`)],
      ...['-z', file('zserv.api'), '--vty_socket', this.folder, '-P', '0', '--log', 'stdout'],
      ...(daemon === 'pathd' ? ['-M', 'pathd_pcep'] : []),
      ...(hasControlSocket ? ['--bfdctl', file('bfdd.sock')] : []),
    ]);
    this.daemons.set(daemon, child);
    await child.printed(/starting/);
    await waitFor(`${daemon} to listen`, () => existsSync(file(`${daemon}.vty`)));
  }

  vtysh(...commands: string[]): Promise<string> {
    return this.namespace.run([
      ...[join(OTHER ?? '', 'vtysh'), '--vty_socket', this.folder, '--config_dir', this.folder],
      ...commands.flatMap((command) => ['-c', command]),
    ]);
  }

  /** `up`, `init`, `down` or `shutdown`, by the peer's address. */
  async bfdStates(): Promise<Record<string, string>> {
    const json = await this.vtysh('show bfd peers json');
    const peers = JSON.parse(json) as { peer: string; status: string }[];
    return Object.fromEntries(peers.map(({ peer, status }) => [peer, status]));
  }
}
