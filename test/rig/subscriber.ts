import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Need, program, PYTHON } from '../support/needs.js';
import type { Child } from './child.js';
import type { Namespace } from './namespace.js';
import type { Lan, Rig } from './rig.js';
import { waitFor } from './wait.js';

export const SUBSCRIBER_NEEDS: readonly Need[] = [
  program('dhclient', 'isc-dhcp-client'),
  program(PYTHON, 'python3'),
];

/** In place of dhclient's own, which would write to the machine's files. It notes each event as a line. */
const DHCLIENT_SCRIPT = `#!/bin/sh
case $reason in
  BOUND|RENEW|REBIND|REBOOT)
    ip address replace $new_ip_address/$new_subnet_mask dev $interface
    ip route replace default via $new_routers dev $interface onlink ;;
  BOUND6)
    [ -z "$new_ip6_address" ] || ip address replace $new_ip6_address/128 dev $interface nodad
    [ -z "$new_ip6_prefix" ] || ip address replace \${new_ip6_prefix%/*}1/128 dev lo ;;
esac
echo $reason $new_ip_address$new_ip6_address$new_ip6_prefix >> \${0%/*}/events
`;

export interface Equipment {
  readonly mac: string;
  /** VLAN ids, the outer first. */
  readonly tags?: readonly number[];
}

export interface Dial {
  readonly username: string;
  readonly password: string;
  readonly method?: 'chap' | 'pap';
  readonly mru?: number;
  /** Of its own device, if it is not to heed what was negotiated. */
  readonly mtu?: number;
}

/** A subscriber's machine on an access network. Its IP is on `eth0`. */
export class Subscriber {
  readonly #folder: string;

  private constructor(
    rig: Rig,
    readonly namespace: Namespace,
    readonly equipment: Equipment,
  ) {
    this.#folder = rig.folder();
    writeFileSync(this.#file('script'), DHCLIENT_SCRIPT, { mode: 0o755 });
    writeFileSync(this.#file('events'), '');
    writeFileSync(this.#file('dhclient.conf'), 'initial-interval 1;\nbackoff-cutoff 1;\n');
  }

  static async forDhcp(rig: Rig, lan: Lan, equipment: Equipment): Promise<Subscriber> {
    const subscriber = await this.#attach(rig, lan, equipment, equipment.tags ? 'wire0' : 'eth0');
    if (equipment.tags) await subscriber.#run({}).printed(/ready/);
    return subscriber;
  }

  static forPppoe(rig: Rig, lan: Lan, equipment: Equipment): Promise<Subscriber> {
    return this.#attach(rig, lan, equipment, 'wire0');
  }

  static async #attach(rig: Rig, lan: Lan, equipment: Equipment, name: string) {
    const namespace = await rig.namespace();
    await namespace.setSysctl('ipv6/conf/default/accept_dad', 0);
    await lan.attach({ in: namespace, name, mac: equipment.mac });
    if (name === 'wire0') {
      await namespace.setSysctl('ipv6/conf/wire0/disable_ipv6', 1);
      // A packet socket leaves no room for two tags.
      await namespace.ip('link set wire0 mtu 1508');
    }
    return new Subscriber(rig, namespace, equipment);
  }

  /** Ending the client's input hangs up. */
  async dial(dial: Dial) {
    const client = this.#run(dial);
    await client.printed(/\}\n/);
    return {
      client,
      ...(JSON.parse(/\{.*\}/.exec(client.stdout)![0]) as {
        address: string;
        mtu: number;
        dns: string;
      }),
    };
  }

  /** As a PPPoE client whose session is up already. Its device has an MTU of 1500, and no addresses. */
  async resume(session: { id: number; peer: string }): Promise<void> {
    await this.#run({ session }).printed(/ready/);
  }

  /** Starts dhclient, which goes on renewing. */
  async leaseIpv4(): Promise<string> {
    this.#dhclient('-4');
    return (await this.#given('BOUND', 1))[0]!;
  }

  /** `delegated` is an address within the prefix, which the machine takes. */
  async leaseIpv6() {
    this.#dhclient('-6', '-N', '-P');
    const given = await this.#given('BOUND6', 2);
    const [prefix, address] = [true, false].map((isPrefix) =>
      given.find((each) => each.includes('/') === isPrefix)!,
    );
    return { address: address!, prefix: prefix!, delegated: prefix!.replace(/\/.*/, '1') };
  }

  async release(family: '-4' | '-6'): Promise<void> {
    await this.#dhclient(family, ...(family === '-6' ? ['-N', '-P'] : []), '-r').exited;
  }

  async reaches(address: string, ...options: string[]): Promise<boolean> {
    return (
      (await this.namespace.spawn(['ping', '-n', '-c1', '-W1', ...options, address]).exited) === 0
    );
  }

  #given(reason: string, count: number): Promise<string[]> {
    return waitFor(`dhclient's ${reason}`, () => {
      const lines = readFileSync(this.#file('events'), 'utf8').split('\n');
      const values = lines.flatMap((line) =>
        line.startsWith(`${reason} `) ? line.split(' ')[1]! : [],
      );
      return values.length >= count && values;
    });
  }

  #dhclient(family: string, ...options: string[]): Child {
    const files = {
      '-cf': 'dhclient.conf',
      '-sf': 'script',
      '-lf': `leases${family}`,
      '-pf': `pid${family}`,
    };
    const paths = Object.entries(files).flatMap(([flag, name]) => [flag, this.#file(name)]);
    return this.namespace.spawn(['dhclient', family, '-d', ...options, ...paths, 'eth0']);
  }

  #run(job: object): Child {
    const script = join(import.meta.dirname, 'subscriber.py');
    return this.namespace.spawn([
      PYTHON,
      '-IS',
      script,
      JSON.stringify({ ...job, tags: this.equipment.tags }),
    ]);
  }

  #file(name: string): string {
    return join(this.#folder, name);
  }
}
