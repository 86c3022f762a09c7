import { afterAll, beforeAll, expect } from 'vitest';
import { Device } from '../../rig/device.js';
import { enter } from '../../rig/enter.js';
import { Rig } from '../../rig/rig.js';
import { ScriptedPcc, type ScriptedReport } from '../../rig/scripted-pcc.js';
import type { RestconfClient } from '../../support/restconf-client.js';
import { A, B, C, D, PCE } from './fixture.js';

export const ROOT = 'yangway-pce:pce';

/** A to D is cheapest by B, D to A by C, and both ways together by C. */
export const BASE = {
  address: PCE,
  timers: { 'request-timeout': 255, 'retry-interval': 600 },
  peer: [{ address: A }, { address: D }],
  topology: {
    node: [A, B, C, D].map((id, index) => ({ 'router-id': id, 'sid-label': 100 + index })),
    link: [
      { from: A, to: B, metric: 1, 'reverse-metric': 50, bandwidth: 1000 },
      { from: B, to: D },
      { from: A, to: C },
      { from: C, to: D },
    ],
  },
};
export const EAST = { name: 'east', peer: A, source: A, destination: D };
export const WEST = { name: 'west', peer: A, source: D, destination: A };
export const PAIR = { id: 9, type: 'single-sided', 'forward-lsp': 'east', 'reverse-lsp': 'west' };
export const WORKING: ScriptedReport = { name: 'east', route: [A, B, D] };

export type PceTestbed = ReturnType<typeof usePce>;

/** One real agent for the suite, driven by RESTCONF, and scripted routers over TCP. */
export function usePce() {
  const rig = new Rig();
  /** Every one that has connected. */
  const routers: ScriptedPcc[] = [];
  let rest: RestconfClient;
  let device: Device;

  beforeAll(async () => {
    const namespace = await rig.namespace();
    enter(namespace);
    device = await Device.start(rig, namespace, 'pce');
    rest = device.agent.restconf();
  });
  afterAll(() => rig.close());

  async function configure(config: object = {}) {
    await rest.delete(ROOT);
    const { status, text } = await rest.put(ROOT, { [ROOT]: { ...BASE, ...config } });
    expect(status, text).toBe(201);
  }
  async function restart(args: string[], signal: 'SIGTERM' | 'SIGKILL' = 'SIGTERM') {
    await device.agent.kill(signal);
    await device.agent.start({ args: ['--adapters', 'pce', ...args] });
    rest = device.agent.restconf();
  }
  async function connect(address = A) {
    routers.push(await ScriptedPcc.connect(PCE, address));
    return routers.at(-1)!;
  }
  const open = async (reports?: ScriptedReport[], address = A) =>
    (await connect(address)).open(reports);
  const edit = (config: object) => rest.patch(ROOT, { [ROOT]: config });
  const state = async () => (await rest.get(ROOT)).json[ROOT];
  const lspsOfA = async () =>
    (await state()).peer.find((p: typeof BASE) => p.address === A)['reported-lsp'];
  const problem = async () => (await state()).lsp[0].state.problem;

  return {
    get rest() {
      return rest;
    },
    get agent() {
      return device.agent;
    },
    ...{ rig, routers, restart, configure, connect, open, edit, state, lspsOfA, problem },
  };
}
