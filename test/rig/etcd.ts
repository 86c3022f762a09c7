import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program } from '../support/needs.js';
import { sparePort } from '../support/ports.js';
import { Child } from './child.js';
import type { Namespace } from './namespace.js';
import type { Rig } from './rig.js';

export const ETCD: Need = program('etcd', 'etcd-server');

/** An IPv4 address in a namespace. Several members may share one. */
export interface EtcdPlace {
  readonly in: Namespace;
  readonly address: string;
}

export interface EtcdSetup {
  /** One for each member, or how many members to run on this machine's loopback. */
  readonly members?: readonly EtcdPlace[] | number;
  /** More arguments of each etcd. */
  readonly args?: readonly string[];
  /** For clients. `args` must then name the certificate. */
  readonly tls?: boolean;
}

export class EtcdMember {
  child!: Child;

  constructor(
    /** `HOST:PORT`, for clients. */
    readonly endpoint: string,
    private readonly command: readonly string[],
  ) {}

  /** Also after `kill`, with the data that it had. Resolves once the cluster has a quorum. */
  async start(): Promise<void> {
    this.child = new Child(this.command);
    await this.child.printed(/serving (insecure )?client requests|serving client traffic/);
  }

  kill(): Promise<void> {
    return this.child.stop('SIGKILL');
  }
}

export interface EtcdCluster {
  readonly members: readonly EtcdMember[];
  /** For `--store`. A prefix may be appended. */
  readonly url: string;
}

/** A cluster of three members, unless `setup` says otherwise. It stops with the rig. */
export async function startEtcd(rig: Rig, setup: EtcdSetup = {}): Promise<EtcdCluster> {
  const { members: wanted = 3, args = [], tls } = setup;
  const places = typeof wanted === 'number' ? Array<undefined>(wanted).fill(undefined) : wanted;
  const ports = await Promise.all(Array.from({ length: 2 * places.length }, sparePort));
  const endpoint = (index: number, port: number) =>
    `${places[index]?.address ?? '127.0.0.1'}:${ports[2 * index + port]}`;
  const cluster = places.map((_, index) => `m${index}=http://${endpoint(index, 1)}`).join();
  const folder = rig.folder();

  const members = places.map((place, index) => {
    const clients = `${tls ? 'https' : 'http'}://${endpoint(index, 0)}`;
    const peers = `http://${endpoint(index, 1)}`;
    return new EtcdMember(endpoint(index, 0), [
      ...(place?.in.prefix ?? []),
      // It dies with the test, however that ends.
      ...['setpriv', '--pdeathsig', 'KILL', 'etcd', '--name', `m${index}`],
      ...['--data-dir', mkdtempSync(join(folder, 'member-')), '--initial-cluster', cluster],
      ...['--listen-client-urls', clients, '--advertise-client-urls', clients],
      ...['--listen-peer-urls', peers, '--initial-advertise-peer-urls', peers],
      ...['--pre-vote', ...args],
    ]);
  });
  rig.defer(() => Promise.all(members.map((member) => member.kill())));
  await Promise.all(members.map((member) => member.start()));
  return { members, url: `etcd://${members.map((member) => member.endpoint).join()}` };
}
