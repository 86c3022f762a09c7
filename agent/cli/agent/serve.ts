import { isIPv6 } from 'node:net';
import { setFlagsFromString } from 'node:v8';
import type { Log } from '../../../datastore/log.js';
import { describeLeader } from '../../../datastore/store/shared-store.js';
import { messageOf } from '../../../yang/error.js';
import type { ClusterStatus } from '../../cluster/member.js';
import { type Agent, startAgent } from '../../create-agent.js';
import { limitsOf } from '../../serving/limits.js';
import { LineWriter } from '../../monitoring/line-writer.js';
import { createLog, type LogLevel } from '../../monitoring/log.js';
import type { AgentOptions } from '../../options.js';
import { defaultStateDirectory } from '../../storage/state-directory.js';
import { terminalSafe } from '../output.js';
import type { SchemaOptions } from '../schema-options.js';
import { explainStartFailure } from './start-failure.js';
import { loadUserAdapters } from './user-adapters.js';

export interface ServeOptions extends Omit<AgentOptions, 'adapters'>, SchemaOptions {
  readonly listen: string;
  readonly adapters: string;
  readonly adapter?: readonly string[];
  readonly limit?: AgentOptions['limits'];
  readonly logLevel: LogLevel;
}

export function serve(options: ServeOptions): Promise<void> {
  return runUntilStopped(options, (log) => start(options, log), adapterLines);
}

type Running = Omit<Agent, 'adapters' | 'hostKey'>;
type RunOptions = Pick<ServeOptions, 'listen' | 'logLevel' | 'stateDir' | 'adapter'>;

/** Starts an agent, prints the ready line and `moreLines`, and ends the process on a signal. */
export async function runUntilStopped<T extends Running>(
  options: RunOptions,
  start: (log: Log) => Promise<T>,
  moreLines: (agent: T) => string[],
): Promise<void> {
  // A signal during the start waits for it, so that the adapters can clean up.
  const stopSignal = nextStopSignal();
  const log = createLog(options.logLevel);
  logNodesOutput(log, options);
  const starting = start(log);
  process.on('SIGHUP', () => void reload(starting, log));
  const agent = await starting.catch((error: unknown) => {
    log.debug({ err: error }, 'the start failed');
    return explainStartFailure(error, options.stateDir ?? defaultStateDirectory());
  });
  compileEagerly();
  new LineWriter(1).write(
    [...greeting(agent, options.listen), ...moreLines(agent)]
      .map((line) => `${terminalSafe(line)}\n`)
      .join(''),
  );

  log.info({ signal: await stopSignal }, 'stopping');
  await agent.close();
  // An adapter may have left a timer or a socket behind.
  process.exit();
}

async function start(options: ServeOptions, log: Log): Promise<Agent> {
  const { adapters, adapter = [], path: searchPath, limit: limits } = options;
  const seconds = limitsOf(limits)['adapter-seconds'];
  return startAgent({
    ...options,
    adapters: adapters === 'auto' || adapters === 'none' ? adapters : adapters.split(','),
    extraAdapters: adapter.length > 0 ? await loadUserAdapters(adapter, log, seconds) : [],
    searchPath,
    limits,
    log,
  });
}

/** Node would print these as plain text. With adapters of the user's, an error may be one of theirs. */
function logNodesOutput(log: Log, { adapter = [] }: RunOptions): void {
  process.removeAllListeners('warning').on('warning', ({ name, message }) => {
    log.warn({ name, reason: message }, 'a warning of Node');
  });
  if (adapter.length > 0) return;
  process.on('uncaughtException', (error) => {
    log.error({ err: error }, 'the agent stops on an error');
    process.exit(1);
  });
}

async function reload(starting: Promise<Running>, log: Log): Promise<void> {
  const agent = await starting.catch(() => undefined);
  try {
    agent?.reloadCertificates();
  } catch (error) {
    log.error({ reason: messageOf(error) }, 'keeping the certificates that were last read');
  }
}

/**
 * V8 interprets a function until it has run often, and many agents never get that many requests.
 * Baseline code from the first call takes a third off a small request. Before the start is over, it
 * would only make that longer.
 */
function compileEagerly(): void {
  setFlagsFromString('--always-sparkplug');
  setFlagsFromString('--no-lazy-feedback-allocation');
}

/** A second signal is not caught, and so ends the process at once. */
function nextStopSignal(): Promise<string> {
  return new Promise((resolveWith) => {
    const stop = (signal: string) => {
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolveWith(signal);
    };
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

function roleOf({ role, term, leader }: ClusterStatus): string {
  if (role === 'leader') return `leader, in term ${term}`;
  return leader ? `standby; the leader is ${describeLeader(leader)}` : 'standby';
}

function greeting(agent: Running, listen: string): string[] {
  const host = isIPv6(listen) ? `[${listen}]` : listen;
  const tls =
    agent.netconfTlsPort === undefined ? '' : ` and tls://${host}:${agent.netconfTlsPort}`;
  const gnmi = agent.gnmiPort === undefined ? '' : `, gNMI on gnmi://${host}:${agent.gnmiPort}`;
  const lines = [
    `yangway ready: NETCONF on ssh://${host}:${agent.netconfPort}${tls}, ` +
      `RESTCONF on https://${host}:${agent.restconfPort}/restconf${gnmi}`,
    `  state directory: ${agent.stateDir}`,
  ];
  if (agent.cluster) lines.push(`  role: ${roleOf(agent.cluster)}`);
  if (agent.adminPasswordFile)
    lines.push(`  user admin: the password is in ${agent.adminPasswordFile}`);
  return lines;
}

function adapterLines(agent: Agent): string[] {
  const namesWith = (wanted: string) =>
    agent.adapters.flatMap(({ name, status }) => (status === wanted ? name : [])).join(', ');
  const lines = [`  adapters running: ${namesWith('running') || 'none'}`];
  if (namesWith('standby'))
    lines.push(`  adapters that run once it leads: ${namesWith('standby')}`);
  if (namesWith('off'))
    lines.push(`  adapters off, their configuration only stored: ${namesWith('off')}`);
  for (const { name, status, reason } of agent.adapters) {
    const state = status === 'running' ? 'did not apply all its configuration' : 'only stores';
    if (reason !== undefined) lines.push(`  adapter ${name} ${state}: ${reason}`);
  }
  return lines;
}
