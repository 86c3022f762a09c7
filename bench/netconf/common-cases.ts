// What every server is asked to do.
import { type NetconfClient, RpcError, textsOf } from '../../test/support/netconf-client.js';
import { peakMegabytes, type Server } from './servers.js';
import { expectThat, medianOf, timed } from '../timing.js';
import { access, allLines, LINES, Picker } from './workload.js';

/** By the label of a row. Milliseconds, unless the label says otherwise. */
export type Figures = Record<string, number | undefined>;

export const EDIT = 'Edit one leaf';

export async function measureCommonCases(server: Server, size: number): Promise<Figures> {
  const client = await server.connect();
  const has = (name: string) =>
    client.capabilities.some((uri) => uri.includes(`capability:${name}:`));
  const commit = async (config: string) => {
    await client.editConfig(config, 'candidate');
    await client.rpc('<commit/>');
  };
  const write = has('writable-running') ? (config: string) => client.editConfig(config) : commit;
  const picker = new Picker(size);
  const readOne = (get: (number: number) => Promise<string>) =>
    medianOf(async () => {
      const { number } = picker.next();
      expectThat(textsOf(await get(number), 'number').join() === `${number}`, `line ${number}`);
    });

  await write(`<access xmlns="${LINES}" nc:operation="remove"/>`);
  const data = allLines(size);
  const figures: Figures = { 'Load in one edit-config': await timed(() => write(data)) };
  figures[EDIT] = await medianOf(() => write(picker.rateChange()));
  figures['Read one entry by subtree filter'] = await readOne((number) =>
    client.getConfig(access(`<line><number>${number}</number></line>`)),
  );
  if (has('xpath'))
    figures['Read one entry by XPath'] = await readOne((number) => byXPath(client, number));
  let everything = '';
  figures['Read everything'] = await medianOf(
    async () => (everything = await client.getConfig(access(''))),
    { rounds: 3 },
  );
  expectThat(textsOf(everything, 'number').length === size, 'the number of lines');
  if (has('candidate')) {
    await client.rpc('<discard-changes/>');
    figures['Edit one leaf in the candidate, and commit'] = await medianOf(() =>
      commit(picker.rateChange()),
    );
  }
  figures['Peak memory, MB'] = peakMegabytes(server.pid);

  for (const fault of ['<rate>1</rate>', '<address>10.0.0.2</address>', '<plan>none</plan>']) {
    const outcome = await write(access(`<line><number>1</number>${fault}</line>`)).catch(
      (error: unknown) => error,
    );
    expectThat(outcome instanceof RpcError, `it accepted ${fault}`);
    if (has('candidate')) await client.rpc('<discard-changes/>');
  }
  await client.close();
  return figures;
}

function byXPath(client: NetconfClient, number: number): Promise<string> {
  const filter = `<filter type="xpath" xmlns:bl="${LINES}" select="/bl:access/bl:line[bl:number='${number}']"/>`;
  return client.data(`<get-config><source><running/></source>${filter}</get-config>`);
}
