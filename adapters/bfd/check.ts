import { FRR } from '../system/frr/daemon.js';
import type { Changes, Configuration, Configured } from '../index.js';
import { hasCapability } from '../system/linux/capabilities.js';
import { lazy } from '../system/linux/native.js';
import { OwnAddresses } from '../system/linux/own-addresses.js';
import { checkKeys, requireKeyChain } from './authentication/configured.js';
import { usableKeys } from './authentication/key-chains.js';
import { bfddFault } from './backends/bfdd-peers.js';
import { sessionFault, timersFault } from './faults.js';
import {
  type AuthenticationConfig,
  BFD,
  INTERFACE,
  KEY_CHAIN,
  type KeyChainConfig,
  type Model,
  MULTIHOP,
  OPTIMIZED,
  SINGLE_HOP,
  UNSOLICITED_TIMERS,
} from './model.js';
import { Translator } from './translate.js';
import { unsolicitedOf } from './unsolicited/translate.js';

/** Refuses what could never work. */
export function checkBfd(changes: Changes<Model>): void {
  checkOneInstance(changes.after.all(BFD));
  if (changes.after.get(FRR)?.bfd) checkForBfdd(changes);
  checkSessions(changes);
  checkUnsolicited(changes);
  checkAuthentication(changes);
}

export function checkOneInstance([, second]: Iterable<Configured<unknown>>): void {
  if (second) throw second.refusal('There can be only one instance of BFD: it owns the UDP ports.');
}

/** Every session, since the engine or an interface's authentication may be what has changed. */
function checkForBfdd({ after }: Changes<Model>): void {
  const translator = new Translator(after);
  for (const node of after.all(SINGLE_HOP)) {
    const fault = bfddFault(translator.singleHop(node.value, node.keys));
    if (fault) throw node.refusal(fault);
  }
  for (const node of after.all(MULTIHOP)) {
    const fault = bfddFault(translator.multihop(node.value));
    if (fault) throw node.refusal(fault);
  }
}

function checkSessions(changes: Changes<Model>): void {
  const translator = new Translator(changes.after);
  const maySendFrames = lazy(
    () => changes.after.get(FRR)?.bfd === true || hasCapability('CAP_NET_RAW'),
  );
  const own = new OwnAddresses(changes.after as unknown as Configuration);
  for (const change of changes.of(SINGLE_HOP)) {
    if (change.kind === 'removed') continue;
    const spec = translator.singleHop(change.after, change.keys);
    const fault = sessionFault(spec);
    if (fault) throw change.refusal(fault);
    const [peer, name] = [spec.path.destination, change.after.interface];
    if (change.kind === 'created' && own.isOn(peer, name)) {
      throw change.refusal(`${peer} is a local address of ${name}, and cannot be the peer.`);
    }
    if (spec.desiredMinEchoTx && !maySendFrames()) {
      throw change.refusal('Sending Echo packets needs root, or CAP_NET_RAW.', 'yangway-bfd:echo');
    }
  }
  for (const change of changes.of(MULTIHOP)) {
    const fault = change.after && sessionFault(translator.multihop(change.after));
    if (fault) throw change.refusal(fault);
  }
}

function checkUnsolicited(changes: Changes<Model>): void {
  const { after } = changes;
  const causes = [INTERFACE, UNSOLICITED_TIMERS, FRR] as const;
  if (causes.every((path) => changes.of(path).length === 0)) return;
  for (const node of after.all(INTERFACE)) {
    const spec = unsolicitedOf(node.value, node.keys, after);
    if (!spec) continue;
    const fault = after.get(FRR)?.bfd
      ? "FRR's bfdd has no unsolicited BFD."
      : timersFault(spec.timers);
    if (fault) throw node.refusal(fault, 'ietf-bfd-unsolicited:unsolicited');
  }
}

/** Every key of a chain that BFD uses must be usable. Other chains are not BFD's business. */
function checkAuthentication(changes: Changes<Model>): void {
  const changedChains = new Set(changes.of(KEY_CHAIN).map(({ keys }) => keys[0]));
  const chains = new Set<string>();

  function note(node: Pick<Configured<unknown>, 'refusal'>, config?: AuthenticationConfig) {
    if (!config) return;
    const name = requireKeyChain(node, config);
    chains.add(name);
    const fault = config[OPTIMIZED] && optimizingFault(config, changes.after.get(KEY_CHAIN, name));
    if (fault) throw node.refusal(fault, 'authentication');
  }

  for (const table of [SINGLE_HOP, MULTIHOP, INTERFACE] as const) {
    for (const change of changes.of(table)) note(change, change.after?.authentication);
    if (changedChains.size === 0) continue;
    for (const node of changes.after.all(table)) {
      const { authentication } = node.value;
      if (changedChains.has(authentication?.['key-chain'])) note(node, authentication);
    }
  }
  for (const name of chains) checkKeys({ 'key-chain': name }, changes.after);
}

/** Every packet needs a sequence number of its own. */
function optimizingFault({ meticulous }: AuthenticationConfig, chain?: KeyChainConfig) {
  if (!meticulous) return 'Optimized authentication needs meticulous to be true.';
  const hasPassword = usableKeys(chain).some(({ algorithm }) => algorithm === 'cleartext');
  return hasPassword ? 'Optimized authentication cannot use a cleartext key.' : undefined;
}
