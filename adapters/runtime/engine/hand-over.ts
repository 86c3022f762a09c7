// How a process of newer code takes the place of a running one. The heir builds its engines from the
// same items while the other still serves, so that only the passing of their state is a pause.
import { messageOf } from '../../../yang/error.js';
import { succession } from '../../system/linux/sockets/succession.js';
import { Link, nap } from './link.js';
import { connectIn } from './meeting-place.js';
import type { Command, Greeting, ItemChange, NumberedNotice, Report, Request } from './messages.js';
import type { Backlog, Outbox } from './outbox.js';
import { leaveRealTime, runInRealTime } from './priority.js';
import type { RunningEngines, SavedEngines } from './running-engines.js';

/** How long either waits for the other's next word. */
const PATIENCE_MS = 5000;

interface Estate {
  readonly saved: SavedEngines;
  readonly backlog: Backlog;
  readonly frozenAt: bigint;
}

export interface Household {
  readonly engines: RunningEngines;
  readonly outbox: Outbox;
}

/**
 * Returns how long no engine ran, in milliseconds. If it throws, the predecessor goes on, and this
 * process must end without taking leave.
 */
export async function inherit(folder: string, { engines, outbox }: Household): Promise<number> {
  const socket = await connectIn(folder);
  if (!socket) throw new Error('The other process has ended.');
  const link = new Link<Report, Request>(socket);
  function ask<Answer>(command: Command): Answer {
    const report = link.exchange({ id: 1, command }, PATIENCE_MS);
    if (report.kind === 'error') throw new Error(report.reason);
    return (report as { value: Answer }).value;
  }

  engines.isInheriting = true;
  const { channels } = ask<Greeting>({ kind: 'greet' });
  for (const [channel, engine] of channels) await engines.open(channel, engine);

  // The event loop does not turn from here on, so the new engines neither send nor receive.
  succession.prepare();
  for (const [channel] of channels) {
    for (let from = 0, page; (page = ask<ItemChange[]>({ kind: 'items', channel, from })).length;) {
      const [refusal] = engines.update(channel, page);
      if (refusal) throw new Error(`${refusal[0]} is refused: ${refusal[1]}`);
      from += page.length;
    }
  }
  const notices: NumberedNotice[] = [];
  const after = () => notices.at(-1)?.sequence ?? 0;
  for (let page; (page = ask<Backlog>({ kind: 'backlog', after: after() }).notices).length;) {
    notices.push(...page);
  }
  runInRealTime(engines.log);
  nap();

  ask({ kind: 'offer-ports' });
  succession.takeOver();
  const { saved, backlog, frozenAt } = ask<Estate>({ kind: 'freeze', after: after() });
  engines.restore(saved);
  ask({ kind: 'retire' });
  succession.finish();
  engines.isInheriting = false;
  outbox.inherit({ ...backlog, notices: [...notices, ...backlog.notices] });
  socket.destroy();
  return Number(process.hrtime.bigint() - frozenAt) / 1e6;
}

/** Answers `freeze`. It ends the process without taking leave, unless the heir fails. */
export function bequeath(
  link: Link<Request, Report>,
  { id, after }: { readonly id: number; readonly after: number },
  { engines, outbox }: Household,
): void {
  try {
    const frozenAt = process.hrtime.bigint();
    // Again, for those that have been opened since.
    succession.offerPorts(true);
    const value: Estate = { saved: engines.save(), backlog: outbox.backlog(after), frozenAt };
    const retire = link.exchange({ kind: 'result', id, value }, PATIENCE_MS);
    link.sendNow({ kind: 'result', id: retire.id, value: undefined }, PATIENCE_MS);
    // Ending takes long enough to hold up an heir on the same core.
    leaveRealTime();
    process.exit();
  } catch (thrown) {
    engines.log.warn({ reason: messageOf(thrown) }, 'the engines could not be handed over');
    link.socket.destroy();
  }
}
