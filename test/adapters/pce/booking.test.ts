// Routers name the hops of an RSVP-TE path by interface addresses (RFC 3209 4.3.3, 4.4.1).
import { expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { MessageDecoder } from '../../../adapters/pce/packet/decode.js';
import { reportConfiguredLsp, reportLsps } from '../../../adapters/pce/report.js';
import { hopsOf, reportObjects } from '../../rig/scripted-pcc.js';
import { hex } from '../../support/bytes.js';
import { A, B, bandwidth, C, D, group, link, lsp, TestPce } from './fixture.js';

const [A_TO_B, B_TO_A, B_TO_D, D_TO_B] = ['10.0.1.1', '10.0.1.2', '10.0.2.1', '10.0.2.2'];
const NAMED = [
  { id: A, addresses: [A_TO_B] },
  { id: B, addresses: [B_TO_A, B_TO_D] },
  { id: D, addresses: [D_TO_B] },
];

/** An LSP of 900 kbit/s from A to D, whose hops need not end with its destination. */
function start(hops: string[], nodes: typeof NAMED = [], delegate = false) {
  const pce = new TestPce();
  pce.commit({ nodes });
  const router = pce.open();
  const objects = reportObjects({ name: 'old', route: [A, D], delegate, more: [bandwidth(900)] });
  const ero = { kind: 'ero', hops: hops.map((address) => ({ address })) } as const;
  router.send(MESSAGE.report, ...objects.map((each) => (each.kind === 'ero' ? ero : each)));
  const used = (from: string, to: string) => pce.engine.topology.edgesFrom(from).get(to)?.used;
  return { pce, router, used };
}

it.each([
  ['the far end of each link', [B_TO_A, D_TO_B]],
  ['both ends of each link', [A_TO_B, B_TO_A, B_TO_D, D_TO_B]],
  ['the near end of each link', [A_TO_B, B_TO_D]],
  ['interfaces and router IDs', [B_TO_A, B, D_TO_B, D]],
  ['only a loose hop', [D]],
  ['no hop', []],
])('keeps 900 more off a link of 1,000 when a report has %s', async (_, hops) => {
  for (const nodes of [[], NAMED]) {
    const { pce, router } = start(hops, nodes);
    pce.commit({ lsps: [lsp('new', { bandwidth: 900 })] });
    await pce.settle();
    expect(router.take().map(hopsOf)).toEqual([[C, D]]);
  }
});

it('books every link that unknown hops could mean, and only the right ones once they are named', () => {
  const { pce, used } = start([B_TO_A, D_TO_B]);
  const instance = () => reportLsps(pce.engine.peers.get(A)!)[0]?.instance[0];
  expect([used(A, B), used(B, D), used(A, C), used(B, A)]).toEqual([900, 900, 900, 0]);
  expect(instance()).toMatchObject({ 'unknown-hop': [B_TO_A, D_TO_B] });
  pce.commit({ nodes: NAMED });
  expect([used(A, B), used(B, D), used(A, C), used(B, A)]).toEqual([900, 900, 0, 0]);
  expect(instance()).toMatchObject({ 'unknown-hop': [] });
  pce.commit({ nodes: NAMED.map(({ id }) => ({ id })) }, { links: [link(C, D)] });
  expect([used(A, B), used(A, C)]).toEqual([900, 0]);
});

it('books a configured path of interface addresses', async () => {
  const pce = new TestPce();
  pce.open();
  pce.commit({ nodes: NAMED, lsps: [lsp('east', { bandwidth: 900, hops: [B_TO_A, D_TO_B] })] });
  await pce.settle();
  expect(pce.engine.topology.edgesFrom(A).get(B)?.used).toBe(900);
});

it('leaves a delegated LSP alone whose interface hops are the best path', async () => {
  const { pce, router } = start([A_TO_B, B_TO_A, D_TO_B], NAMED, true);
  await pce.settle();
  expect(router.take()).toEqual([]);
});

it('reads an unnumbered hop as its router (RFC 3477 4), and a label as no hop', () => {
  const bytes = hex('200a001c 07100018 040c0000 7f000003 00000007 03080001 00000010');
  const [message] = new MessageDecoder().push(bytes);
  expect(hopsOf(message!)).toEqual([B]);
});

it("does not give a configured LSP the status of another's, or of a trial", async () => {
  const pce = new TestPce();
  const status = (name: string) => reportConfiguredLsp(pce.engine.configuredLsp(name)!).status;
  const steered = (name: string) => lsp(name, { pceInitiated: false });
  pce.commit({ lsps: [lsp('own'), steered('astray'), steered('east')] });
  const trial = { ...group(65280, 1), tlvs: [{ type: 65520, value: hex('00000001') }] };
  const east = { name: 'east', plspId: 3, route: [A, B, D] };
  const router = pce.open([
    { name: 'own', plspId: 1, route: [A, B, D] },
    { name: 'astray', plspId: 2, route: [A, B] },
    east,
    { ...east, lspId: 2, route: [A, C, D], more: [trial] },
  ]);
  await pce.settle();
  expect(['own', 'astray', 'east'].map(status)).toEqual([undefined, undefined, 'up']);
  router.report({ ...east, status: 'down', remove: true });
  expect(status('east')).toBe('down');
  router.session.end('lost');
  const statuses = reportLsps(pce.engine.peers.get(A)!).map((each) => each.instance[0]?.status);
  expect(statuses).toEqual([undefined, undefined, undefined]);
});
