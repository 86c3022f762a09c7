// Private candidates, compare and partial locks.
import type { TestAgent } from '../../test/support/agent.js';
import { type NetconfClient, textsOf } from '../../test/support/netconf-client.js';
import { expectThat, medianOf } from '../timing.js';
import type { Figures } from './common-cases.js';
import { LINES, type Picker } from './workload.js';

const YANG = 'urn:ietf:params:xml:ns:yang';
const PARTIAL_LOCK = 'xmlns="urn:ietf:params:xml:ns:netconf:partial-lock:1.0"';
const UPDATE = `<update xmlns="${YANG}:ietf-netconf-private-candidate"/>`;

export async function measureTeamwork(
  agent: TestAgent,
  other: NetconfClient,
  picker: Picker,
): Promise<Figures> {
  const own = await agent.privateNetconf();
  const editRunning = () => other.editConfig(picker.rateChange());
  const diverge = async () => {
    await own.rpc('<discard-changes/>');
    await own.rpc(UPDATE);
    await own.editConfig(picker.rateChange(), 'candidate');
    await editRunning();
  };
  const compare = (source: string, target: string, edits: number) => async () => {
    const reply = await own.rpc(
      `<compare xmlns="${YANG}:ietf-nmda-compare" xmlns:ds="${YANG}:ietf-datastores">` +
        `<source>ds:${source}</source><target>ds:${target}</target>` +
        `<xpath-filter xmlns:l="${LINES}">/l:access</xpath-filter></compare>`,
    );
    expectThat(textsOf(reply, 'edit-id').length === edits, `${source} against ${target}`);
  };
  const lockAndUnlock = async () => {
    const select = `/l:access/l:line[l:number='${picker.next().number}']`;
    const reply = await own.rpc(
      `<partial-lock ${PARTIAL_LOCK}><select xmlns:l="${LINES}">${select}</select></partial-lock>`,
    );
    const [id] = textsOf(reply, 'lock-id');
    await own.rpc(`<partial-unlock ${PARTIAL_LOCK}><lock-id>${id}</lock-id></partial-unlock>`);
  };

  const diverged = { before: diverge, rounds: 200 };
  const figures: Figures = {
    'Update a private candidate': await medianOf(() => own.rpc(UPDATE), diverged),
    'Commit a private candidate that is behind': await medianOf(
      () => own.rpc('<commit/>'),
      diverged,
    ),
    'Compare a candidate with running': await medianOf(
      compare('running', 'candidate', 2),
      diverged,
    ),
    'Compare intended with operational': await medianOf(compare('intended', 'operational', 0)),
    'Lock one entry and unlock it': await medianOf(lockAndUnlock),
  };
  await own.rpc(
    `<partial-lock ${PARTIAL_LOCK}><select xmlns:l="${LINES}">/l:access/l:plan</select></partial-lock>`,
  );
  figures["Edit one leaf beside another's partial lock"] = await medianOf(editRunning);
  await own.close();
  return figures;
}
