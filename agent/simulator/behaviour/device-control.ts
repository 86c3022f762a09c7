import type { DataInput } from '../../../yang/document/source-file.js';
import type { Control } from '../../serving/interference.js';
import type { CommitRefusal, ReplyDelay, RequestChoice } from './faults.js';
import type { FileStatus } from './followed-file.js';
import { refuse } from './settings.js';

export interface DeviceStatus {
  readonly operational?: FileStatus;
  readonly replies?: FileStatus;
  /** The ids of the open NETCONF sessions. */
  readonly sessions: readonly number[];
  /** The faults that are still to happen. */
  readonly refusals: readonly CommitRefusal[];
  readonly delays: readonly ReplyDelay[];
  readonly drops: readonly RequestChoice[];
}

/** How a test steers one device. Data is XML, JSON or plain objects. Bad input is a `YangError`. */
export interface DeviceControl {
  /** Sends a notification to the device's subscribers. */
  notify(notification: DataInput): void;
  /** Takes the place of the `operational` file for this device, until that file changes. */
  setState(state: DataInput): void;
  /** Likewise for the `replies` file. */
  setReplies(replies: DataInput): void;
  /** Refuses the next changes of running, over any protocol. */
  refuseCommits(refusal?: CommitRefusal): void;
  /** Holds up requests before they are carried out: all from now on, unless `count` is given. */
  delayReplies(delay: ReplyDelay): void;
  /** Drops the session that sends the next request, or the next `count`, and carries out nothing. */
  dropOnRequest(choice?: RequestChoice): void;
  /** Drops one NETCONF session now; without an id, all of them and RESTCONF's event streams. */
  dropSessions(choice?: { readonly id?: number }): void;
  /** Forgets the faults that are still to happen, and lets delayed requests go on. */
  clearFaults(): void;
  status(): Promise<DeviceStatus>;
}

/** The same over HTTP. Each method checks its own settings. */
export function controlsOf(device: DeviceControl): Map<string, Control> {
  const commands: Record<string, Control> = {
    notify: (body = '') => device.notify(body),
    'set-state': (body = '') => device.setState(body),
    'set-replies': (body = '') => device.setReplies(body),
    'refuse-commits': (body) => device.refuseCommits(settingsIn(body)),
    'delay-replies': (body) => device.delayReplies(settingsIn(body) as ReplyDelay),
    'drop-on-request': (body) => device.dropOnRequest(settingsIn(body)),
    'drop-sessions': (body) => device.dropSessions(settingsIn(body)),
    'clear-faults': () => device.clearFaults(),
  };
  return new Map<string, Control>([
    ['GET /simulator', () => device.status()],
    ...Object.entries(commands).map(([name, run]) => [`POST /simulator/${name}`, run] as const),
  ]);
}

function settingsIn(body = '{}'): object {
  try {
    return JSON.parse(body) as object;
  } catch {
    return refuse('The body must be a JSON object.');
  }
}
