import { readSoundTree } from '../../../yang/document/read-file.js';
import { type DataInput, sourceFileOf } from '../../../yang/document/source-file.js';
import type { OperationSchema } from '../../../yang/schema/schema.js';
import type { DroppableSessions, Interference } from '../../serving/interference.js';
import type { DatastoreServices } from '../../serving/services.js';
import type { SimulatedState } from '../state/simulated-state.js';
import { controlsOf, type DeviceControl, type DeviceStatus } from './device-control.js';
import { type CommitRefusal, Faults, type ReplyDelay, type RequestChoice } from './faults.js';
import { answer, type Reply } from './replies.js';
import { readReplies } from './replies-file.js';
import type { Script } from './script.js';
import { checkSettings, refuse, wholeNumber } from './settings.js';

/** Makes an agent that only stores into a device: its state, its replies and its faults. */
export class Behaviour implements DeviceControl, Interference {
  readonly controls = controlsOf(this);
  private readonly faults: Faults;
  private readonly servers: DroppableSessions[] = [];
  private state: SimulatedState;
  private withdrawals: (() => void)[] = [];

  constructor(
    private readonly services: DatastoreServices,
    private readonly script: Script,
  ) {
    this.faults = new Faults(services.schema);
    services.datastores.addParticipant(this.faults);
    this.state = script.state;
    this.reset();
    script.stateFile?.onChange((state) => this.report(state));
    script.repliesFile?.onChange((replies) => this.offer(replies));
  }

  /** Back to what the files say. */
  reset(): void {
    this.clearFaults();
    this.report(this.script.state);
    this.offer(this.script.replies);
  }

  notify(notification: DataInput): void {
    const { schema, events } = this.services;
    const source = sourceFileOf(notification);
    const { path, body } = readSoundTree(schema, source, { type: 'notification' });
    events.publish(path, body);
  }

  setState(state: DataInput): void {
    this.report(this.state.from(sourceFileOf(state)));
  }

  setReplies(replies: DataInput): void {
    this.offer(readReplies(this.services.schema, sourceFileOf(replies)));
  }

  refuseCommits(refusal: CommitRefusal = {}): void {
    this.faults.refuseCommits(refusal);
  }

  delayReplies(delay: ReplyDelay): void {
    this.faults.delayReplies(delay);
  }

  dropOnRequest(choice: RequestChoice = {}): void {
    this.faults.dropOnRequest(choice);
  }

  dropSessions(choice: { readonly id?: number } = {}): void {
    checkSettings(choice, { id: wholeNumber(1, 2 ** 32 - 1) });
    const { id } = choice;
    if (id !== undefined && !this.sessionIds.includes(id)) refuse(`There is no session ${id}.`);
    for (const server of this.servers) server.drop(id);
  }

  clearFaults(): void {
    this.faults.clear();
  }

  async status(): Promise<DeviceStatus> {
    const { stateFile, repliesFile } = this.script;
    await this.script.refresh();
    const files = { operational: stateFile?.status, replies: repliesFile?.status };
    return { ...files, sessions: this.sessionIds, ...structuredClone(this.faults.status) };
  }

  async admits(operation: string): Promise<boolean> {
    const isAdmitted = await this.faults.admits(operation);
    await this.script.refresh();
    return isAdmitted;
  }

  watch(server: DroppableSessions): void {
    this.servers.push(server);
  }

  private get sessionIds(): number[] {
    return this.servers.flatMap((server) => server.ids());
  }

  private report(next: SimulatedState): void {
    const { state } = this.services;
    const changed = next.changedSince(this.state);
    state.overlay = this.state = next;
    for (const node of changed) state.changed(node);
  }

  private offer(replies: readonly Reply[]): void {
    for (const withdraw of this.withdrawals) withdraw();
    const operations = new Set(replies.map(({ path }) => path.at(-1)?.node as OperationSchema));
    this.withdrawals = [...operations].map((operation) =>
      this.services.operations.register(operation, (call) =>
        Promise.resolve(answer(replies, call)),
      ),
    );
  }
}
