import type { Log } from '../../../datastore/log.js';
import type { Branch } from '../../../yang/data/tree.js';
import type { Schema } from '../../../yang/schema/schema.js';
import { SimulatedState } from '../state/simulated-state.js';
import { FollowedFile } from './followed-file.js';
import type { Reply } from './replies.js';
import { readReplies } from './replies-file.js';

export interface ScriptOptions {
  /** A file with the devices' state. It is read again when it changes, as is `replies`. */
  readonly operational?: string;
  /** A file with the answers to RPCs and actions. */
  readonly replies?: string;
}

/** What the user's files say that a device reports and answers. Any number of devices share it. */
export class Script {
  readonly stateFile: FollowedFile<SimulatedState> | undefined;
  readonly repliesFile: FollowedFile<Reply[]> | undefined;
  private readonly mirrorOnly: SimulatedState;

  /** Throws if a file is bad. */
  constructor(schema: Schema, initial: Branch, { operational, replies }: ScriptOptions, log: Log) {
    this.mirrorOnly = new SimulatedState(schema, initial);
    try {
      if (operational !== undefined) {
        this.stateFile = new FollowedFile(operational, (file) => this.mirrorOnly.from(file), log);
      }
      if (replies !== undefined) {
        this.repliesFile = new FollowedFile(replies, (file) => readReplies(schema, file), log);
      }
    } catch (error) {
      this.close();
      throw error;
    }
  }

  get state(): SimulatedState {
    return this.stateFile?.value ?? this.mirrorOnly;
  }

  get replies(): readonly Reply[] {
    return this.repliesFile?.value ?? [];
  }

  /** So that a test can write a file and ask at once. */
  async refresh(): Promise<void> {
    await Promise.all([this.stateFile?.refresh(), this.repliesFile?.refresh()]);
  }

  close(): void {
    this.stateFile?.close();
    this.repliesFile?.close();
  }
}
