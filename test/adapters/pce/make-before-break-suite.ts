import { expect, it } from 'vitest';
import { MESSAGE } from '../../../adapters/pce/packet/codes.js';
import { all, first } from '../../../adapters/pce/packet/objects.js';
import { hopsOf, ScriptedPcc, type ScriptedReport, srpIdOf } from '../../rig/scripted-pcc.js';
import { hex } from '../../support/bytes.js';
import { A, B, C, D, groupsIn } from './fixture.js';
import { EAST, type PceTestbed, ROOT, WORKING } from './testbed.js';

/** draft-tanaka-pce-stateful-pce-mbb-05 5. A part of adapter.test.ts, whose agent it shares. */
export function makeBeforeBreakSuite(bed: PceTestbed) {
  const { configure, open, edit, state, lspsOfA, problem } = bed;
  const OTHER = { route: [A, C, D], lspId: 2 };
  const instances = async () =>
    (await lspsOfA())?.[0].instance.map((i: Record<string, string>) => `${i['lsp-id']} ${i.role}`);
  const act = (action: string, input?: object) =>
    bed.rest.post(`${ROOT}/lsp=east/${action}`, input && { 'yangway-pce:input': input });

  async function delegated() {
    await configure({ lsp: [{ ...EAST, 'initiated-by': 'router' }] });
    const pcc = await open([WORKING]);
    await expect
      .poll(async () => (await state()).lsp[0].state)
      .toEqual({ status: 'up', 'plsp-id': 1 });
    return pcc;
  }
  async function step(
    pcc: ScriptedPcc,
    action: string,
    input: object | undefined,
    report: ScriptedReport,
  ) {
    const reply = act(action, input);
    const update = await pcc.expect(MESSAGE.update);
    pcc.report({ ...report, srpId: srpIdOf(update), more: all(update.objects, 'association') });
    return { update, reply: await reply };
  }
  async function associated() {
    const pcc = await delegated();
    const { update, reply } = await step(pcc, 'associate', undefined, WORKING);
    expect([groupsIn(update), hopsOf(update), reply.status]).toEqual([
      [[65280, 1, 0]],
      [B, D],
      200,
    ]);
    return pcc;
  }

  it('follows figure 1 when the path is edited', async () => {
    const pcc = await delegated();
    await edit({ lsp: [{ name: 'east', hop: [C, D] }] });
    const update = await pcc.expect(MESSAGE.update);
    expect([hopsOf(update), groupsIn(update)]).toEqual([[C, D], []]);
    pcc.report({ ...OTHER, srpId: srpIdOf(update) });
    await expect.poll(instances).toEqual(['1 other', '2 working']);
    pcc.report({ ...WORKING, status: 'down', remove: true });
    await expect.poll(instances).toEqual(['2 working']);
  });

  it.each(['PCErr', 'PCRpt'])(
    'keeps the old path when a %s says that the new one failed',
    async (how) => {
      const pcc = await delegated();
      await edit({ lsp: [{ name: 'east', hop: [C, D] }] });
      const update = await pcc.expect(MESSAGE.update);
      if (how === 'PCErr')
        pcc.send(MESSAGE.error, update.objects[0]!, { kind: 'error', type: 24, value: 3 });
      else pcc.report({ ...OTHER, srpId: srpIdOf(update), status: 'down', errorCode: 8 });
      await expect.poll(problem).toContain('signalling error');
      expect(await instances()).toEqual(['1 working']);
    },
  );

  it("passes on a router's refusal of a step, and logs no fault of its own", async () => {
    const pcc = await delegated();
    const logged = bed.agent.log().length;
    const { reply } = await step(pcc, 'associate', undefined, { ...WORKING, errorCode: 8 });
    expect(reply.error['error-message']).toMatch(/^the router reported LSP error 8/);
    expect(bed.agent.log().slice(logged)).not.toContain('"stack"');
  });

  it('follows figures 2 to 4, and returns to its own path outside the group', async () => {
    const pcc = await associated();
    const trial = await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
    expect(first(trial.update.objects, 'association')!.tlvs).toEqual([
      { type: 65520, value: hex('00000001') },
    ]);
    expect(trial.reply.json).toEqual({ 'yangway-pce:output': { 'lsp-id': 2, status: 'up' } });
    expect(await instances()).toEqual(['1 working', '2 trial']);

    const { update, reply } = await step(pcc, 'switch-over', { 'lsp-id': 2 }, OTHER);
    expect([groupsIn(update), reply.status]).toEqual([[[65280, 1, 2]], 204]);
    expect(first(update.objects, 'lsp')!.identifiers).toMatchObject({ tunnelId: 7, lspId: 2 });
    pcc.report({ ...WORKING, status: 'down', remove: true });
    await expect.poll(instances).toEqual(['2 working']);

    const left = await step(pcc, 'dissociate', undefined, OTHER);
    expect(first(left.update.objects, 'association')!.remove).toBe(true);
    expect(hopsOf(await pcc.expect(MESSAGE.update))).toEqual([B, D]);
  });

  it('keeps several trials, until the router tears down those that lost', async () => {
    const pcc = await associated();
    const third = { route: [A, B, C, D], lspId: 3 };
    await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
    await step(pcc, 'signal-trial', { hop: [B, C, D] }, third);
    expect(await instances()).toEqual(['1 working', '2 trial', '3 trial']);
    const { update } = await step(pcc, 'switch-over', { 'lsp-id': 3 }, third);
    expect(hopsOf(update)).toEqual([B, C, D]);
    for (const gone of [WORKING, OTHER]) pcc.report({ ...gone, status: 'down', remove: true });
    await expect.poll(instances).toEqual(['3 working']);
  });

  it('leaves the working LSP alone when a trial fails', async () => {
    const pcc = await associated();
    const rsvpError = Buffer.from('000c06010a00000100180005', 'hex');
    const { reply } = await step(pcc, 'signal-trial', undefined, {
      ...OTHER,
      status: 'down',
      rsvpError,
    });
    expect(reply.json['yangway-pce:output']).toEqual({
      'lsp-id': 2,
      status: 'down',
      problem: expect.stringContaining('could not signal'),
    });
    expect((await lspsOfA())[0].instance).toMatchObject([
      { role: 'working', status: 'up', hop: [B, D] },
    ]);
    expect((await act('switch-over', { 'lsp-id': 2 })).error['error-message']).toContain(
      'no trial',
    );
  });

  it('gives the status of a trial that failed, however the router says so', async () => {
    const pcc = await associated();
    for (const more of [{}, { errorCode: 8 }]) {
      const { reply } = await step(pcc, 'signal-trial', undefined, {
        ...OTHER,
        status: 'down',
        ...more,
      });
      expect(reply.json['yangway-pce:output']).toMatchObject({ 'lsp-id': 2, status: 'down' });
    }
    const reply = act('signal-trial');
    const update = await pcc.expect(MESSAGE.update);
    pcc.send(MESSAGE.error, update.objects[0]!, { kind: 'error', type: 24, value: 3 });
    expect((await reply).json['yangway-pce:output']).toMatchObject({ 'lsp-id': 0, status: 'down' });
    expect(await instances()).toEqual(['1 working']);
  });

  it('refuses an address that would name two nodes', async () => {
    await configure();
    const give = (id: string, address: string) =>
      edit({ topology: { node: [{ 'router-id': id, 'interface-address': [address] }] } });
    expect((await give(B, '10.0.1.2')).status).toBe(204);
    for (const taken of ['10.0.1.2', B]) {
      expect((await give(C, taken)).error['error-message']).toContain(`names both ${B} and ${C}`);
    }
  });

  it('clears the trials when the delegation is lost', async () => {
    const pcc = await associated();
    await step(pcc, 'signal-trial', { hop: [C, D] }, OTHER);
    pcc.report({ ...WORKING, delegate: false });
    await expect.poll(instances).toEqual(['1 working']);
    expect((await act('signal-trial')).error['error-message']).toContain('not delegated');
  });

  it('needs the group first', async () => {
    await delegated();
    expect((await act('signal-trial')).error['error-message']).toContain('associate it first');
  });
}
