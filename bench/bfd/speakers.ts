import { readFileSync } from 'node:fs';
import { BFD_PATH, bfdConfig, SESSIONS_PATH } from '../../test/rig/bfd.js';
import { Bird } from '../../test/rig/bird.js';
import { Device, interfacesConfig } from '../../test/rig/device.js';
import { enginePid } from '../../test/rig/engine.js';
import type { Rig } from '../../test/rig/rig.js';
import { LINES_MODULE } from '../netconf/workload.js';
import { type End, INTERVAL_MS, LINK, MULTIPLIER } from './network.js';

const SCHED_FIFO = '1';

/** A BFD implementation at one end of the link. */
export interface Speaker {
  /** Every process that it runs as. */
  readonly pids: readonly number[];
  sessionsUp(): Promise<number>;
  /** How often a session has gone from Up to Down so far. */
  downs(): number;
  /** How many sessions it keeps from their configured intervals, and what it holds them to. */
  slowed(): Promise<{ readonly sessions: number; readonly milliseconds: number }>;
}

export interface Yangway extends Speaker {
  readonly device: Device;
  isRealTime(): boolean;
  /** Deletes all but so many sessions. */
  keepOnly(count: number): Promise<void>;
}

export async function startYangway(rig: Rig, end: End): Promise<Yangway> {
  const device = await Device.start(rig, end.namespace, 'bfd', { yang: [LINES_MODULE] });
  rig.defer(() => {
    // What would explain a false Down.
    const lines =
      device.agent.log().match(/^.*(ran late|overloaded|has died|reads every packet).*$/gm) ?? [];
    for (const line of lines.slice(0, 5)) console.error(line);
  });
  const sessions = end.sessions.map(({ local, peer }) => ({
    interface: LINK,
    'dest-addr': peer,
    'source-addr': local,
    'min-interval': INTERVAL_MS * 1000,
    'local-multiplier': MULTIPLIER,
  }));
  await device.merge({ ...interfacesConfig(LINK), ...bfdConfig({ sessions }) });
  const engine = enginePid(device.agent.pid);
  if (engine === undefined) throw new Error('The agent has no engine process.');
  return {
    device,
    pids: [device.agent.pid, engine],
    sessionsUp: async () =>
      Number((await device.get(`${BFD_PATH}/summary`))?.['number-of-sessions-up']),
    downs: () => device.agent.log().match(/a BFD session has gone down/g)?.length ?? 0,
    async slowed() {
      const state = await device.get<Record<string, number>>(`${BFD_PATH}/yangway-bfd:overload`);
      const milliseconds = (state?.['slowed-to'] ?? 0) / 1000;
      return { sessions: state?.['slowed-sessions'] ?? 0, milliseconds };
    },
    isRealTime: () => readFileSync(`/proc/${engine}/stat`, 'utf8').split(' ')[40] === SCHED_FIFO,
    async keepOnly(count) {
      const body = { 'ietf-bfd-ip-sh:sessions': { session: sessions.slice(0, count) } };
      const { status, text } = await device.curl('PUT', `data/${SESSIONS_PATH}`, body);
      if (status >= 300) throw new Error(`RESTCONF answered ${status}: ${text}`);
    },
  };
}

export async function startBird(rig: Rig, end: End): Promise<Speaker> {
  const neighbours = end.sessions.map(({ local, peer }) => `neighbor ${peer} local ${local};`);
  const bird = await Bird.start(
    rig,
    end.namespace,
    `protocol bfd {
      debug { events };
      interface "${LINK}" { interval ${INTERVAL_MS} ms; multiplier ${MULTIPLIER}; };
      ${neighbours.join('\n')}
    }`,
  );
  return {
    pids: [Number(bird.daemon.process.pid)],
    sessionsUp: async () => Object.values(await bird.bfdStates()).filter((s) => s === 'Up').length,
    downs: () => bird.daemon.stderr.match(/from Up to Down/g)?.length ?? 0,
    slowed: () => Promise.resolve({ sessions: 0, milliseconds: 0 }),
  };
}
