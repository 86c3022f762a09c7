import { messageOf } from '../../../../yang/error.js';
import type { Engine, EngineContext } from '../../../runtime/engine/engine.js';
import { watchNetwork } from '../../../system/linux/rtnetlink/watch.js';
import type { Invitation } from '../../service-interface/messages.js';
import { callControlPlane } from '../../service-interface/session-channel.js';
import { findPair } from '../link-pair.js';
import type { Model, SERVICE_INTERFACE } from '../model.js';
import type { PortSettings } from './access-ports.js';
import { ControlLink } from './control-link.js';
import { Forwarder } from './forwarder.js';
import { SESSION_PAIR } from './session-link.js';

const AUDIT_MS = 1000;
/** Listing every route costs more than the other checks, so many are listed less often. */
const ROUTES_PER_AUDIT = 1000;

export type ServiceState = Model['state'][typeof SERVICE_INTERFACE];

export interface SessionsProtocol {
  readonly item: PortSettings;
  readonly event: never;
  readonly calls: {
    open(invitation: Invitation): Promise<void>;
    close(): void;
    state(): ServiceState;
  };
}

/** The user plane's end of the service interface. It is a process of its own, so that nothing delays its signs of life. */
export function startSessionsWorker({
  log,
}: EngineContext<SessionsProtocol>): Engine<SessionsProtocol> {
  let settings: PortSettings = { basInterfaces: [], markedDownDscp: 0, openPorts: {} };
  let forwarder: Forwarder | undefined;
  let link: ControlLink | undefined;
  let audits = 0;
  let isRefreshDue = false;

  const forwarding = () =>
    (forwarder ??= new Forwarder(settings, ({ vni }, frame) => link?.punt(vni, frame)));

  /** A control plane that still wants sessions here calls again, and sends them all. */
  function end(how: 'close' | 'remove'): void {
    const ending = forwarder;
    link?.close();
    link = forwarder = undefined;
    ending?.[how]();
  }

  /** Sessions of an earlier run are looked after before any control plane calls. */
  const inherited = () => forwarder ?? (findPair(SESSION_PAIR) && forwarding());

  function removeAll(): void {
    inherited();
    end('remove');
  }

  function guarded(work: () => void): void {
    try {
      work();
    } catch (error) {
      log.warn({ reason: messageOf(error) }, 'the sessions in the kernel could not be kept up');
    }
  }

  function refreshSoon(): void {
    if (isRefreshDue) return;
    isRefreshDue = true;
    setImmediate(guarded, () => {
      isRefreshDue = false;
      forwarder?.refresh();
    });
  }

  function audit(): void {
    if (forwarder?.datapath.audit() === false) {
      log.warn({}, 'the session link was changed by something else, and is put back');
      forwarder.ports.set([]);
      end('close');
    } else if (forwarder?.ports.hasUplinkChanged) forwarder.refresh();
    else if (forwarder && ++audits * ROUTES_PER_AUDIT >= forwarder.table.routes.size) {
      audits = 0;
      forwarder.table.routes.reconcile({ sweeps: false });
    }
  }

  const monitor = watchNetwork({
    onLink: refreshSoon,
    onAddress: () => forwarder?.table.networkChanged(),
    onOverflow() {
      forwarder?.table.networkChanged();
      refreshSoon();
    },
  });
  const auditing = setInterval(guarded, AUDIT_MS, audit);

  return {
    set(_, item) {
      settings = item;
      if (item.basInterfaces.length === 0) removeAll();
      else inherited()?.refresh(item);
    },
    delete: () => undefined,
    calls: {
      close: removeAll,
      state: () => ({
        'control-plane': link?.peer,
        sessions: forwarder?.table.size ?? 0,
        'active-interface': forwarder?.ports.activeNames,
      }),
      async open(invitation) {
        if (settings.basInterfaces.length === 0)
          throw new Error('No interface has BAS enabled yet.');
        // First, so that a kernel that cannot do it is the answer to the invitation.
        const current = forwarding();
        const socket = await callControlPlane(invitation);
        if (current !== forwarder) return void socket.destroy();
        link?.close();
        link = new ControlLink(socket, current, () => {
          const isIdle = () =>
            current === forwarder && current.ports.isEmpty && current.table.isEmpty;
          setImmediate(guarded, () => isIdle() && end('remove'));
        });
      },
    },
    stop() {
      clearInterval(auditing);
      monitor.close();
      end('close');
    },
  };
}
