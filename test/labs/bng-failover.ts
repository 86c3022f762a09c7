import { setTimeout as sleep } from 'node:timers/promises';
import { ACCESS_PORT } from '../rig/bng.js';
import { CONTROL_PLANE, USER_PLANE } from '../rig/control-plane.js';
import { waitFor } from '../rig/wait.js';
import {
  areInSync,
  type BngNetwork,
  type Machine,
  read,
  rolesOf,
  SHARED_POOL,
} from './bng-network.js';
import type { Lab } from './lab.js';

export interface Fault {
  readonly title: string;
  strike(leader: Machine): unknown;
  mend(leader: Machine): unknown;
}

const PAUSE_MS = 20;
const MOST_SUBSCRIBERS = 60_000;
let lastNumber = 1;

/** Two clients for each control plane add subscribers, and note which were acknowledged. */
class StreamOfWrites {
  readonly acknowledged: { id: string; by: Machine; at: number }[] = [];
  private readonly writers: Promise<void>[];
  private isOn = true;

  constructor(controlPlanes: readonly Machine[]) {
    this.writers = controlPlanes.flatMap((each) => [this.write(each), this.write(each)]);
  }

  reaches(machine: Machine, count: number) {
    const found = () => this.acknowledged.filter(({ by }) => by === machine)[count - 1];
    return waitFor(`writes on ${machine.name}`, found);
  }

  async stop(): Promise<void> {
    this.isOn = false;
    await Promise.all(this.writers);
  }

  private async write(by: Machine): Promise<void> {
    while (this.isOn && lastNumber < MOST_SUBSCRIBERS) {
      const n = ++lastNumber;
      const subscriber = {
        id: `stream-${n}`,
        interface: ACCESS_PORT,
        'mac-address': `02:01:00:00:${n.toString(16).padStart(4, '0').replace(/../, '$&:')}`,
        ipv4: { address: `${SHARED_POOL}.${n >> 8}.${n & 255}`, gateway: `${SHARED_POOL}.0.1` },
      };
      const body = { 'yangway-bng-control-plane:subscriber': [subscriber] };
      const reply = await by.client.post(CONTROL_PLANE, body).catch(() => undefined);
      if (reply?.status === 201)
        this.acknowledged.push({ id: subscriber.id, by, at: performance.now() });
      await sleep(PAUSE_MS);
    }
  }
}

type Tables = { 'control-plane': { term: string[] }; user?: { id: string }[] };

/** What each user plane itself says that it holds. */
async function holdings({ userPlanes }: BngNetwork) {
  const all = await Promise.all(
    userPlanes.map((each) => read<Tables>(each, `${USER_PLANE}?content=config`)),
  );
  return {
    terms: all.flatMap((tables) => tables['control-plane'].term),
    users: all.flatMap(({ user = [] }, at) => user.map(({ id }) => ({ id, at }))),
  };
}

export async function failOver(lab: Lab, network: BngNetwork, fault: Fault, limitMs: number) {
  lab.step(`${fault.title}, under a stream of writes`);
  const { leader, standby } = await rolesOf(network);
  const stream = new StreamOfWrites(network.controlPlanes);
  lab.rig.defer(() => void stream.stop());
  await stream.reaches(leader, 30);
  const before = await holdings(network);

  const struckAt = performance.now();
  await fault.strike(leader);
  const [site] = network.userPlanes;
  await lab.eventually('the user planes go on forwarding', () => site!.network.passes(site!.host));
  const tookMs = (await stream.reaches(standby, 1)).at - struckAt;
  lab.show(
    `${standby.name} acknowledged its first write ${(tookMs / 1000).toFixed(2)} s after ${leader.name} went`,
  );
  if (limitMs < Infinity) lab.check(`that is within ${limitMs / 1000} s`, tookMs <= limitMs);
  await stream.reaches(standby, 30);

  await fault.mend(leader);
  await stream.stop();
  const now = await rolesOf(network);
  lab.check(`${leader.name} is back, as the standby`, now.standby.name, leader.name);
  await lab.eventually('both user planes are in sync', () => areInSync(network, now.leader));

  const { subscriber } = await read<{ subscriber: { id: string }[] }>(
    now.leader,
    `${CONTROL_PLANE}?content=config`,
  );
  const stored = new Set(subscriber.map(({ id }) => id));
  const lost = stream.acknowledged.map(({ id }) => id).filter((id) => !stored.has(id));
  lab.check(`none of the ${stream.acknowledged.length} acknowledged commits is lost`, lost, []);
  const after = await holdings(network);
  lab.check(
    'the user planes hold each subscriber once',
    after.users.map(({ id }) => id).sort(),
    [...stored].sort(),
  );
  const homes = new Map(after.users.map(({ id, at }) => [id, at]));
  lab.check(
    'nobody has moved',
    before.users.filter(({ id, at }) => homes.get(id) !== at),
    [],
  );
  lab.check(`both are fenced at the new term, ${now.term}`, after.terms, [now.term, now.term]);
}
