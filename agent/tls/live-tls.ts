import type { Server } from 'node:tls';
import type { Log } from '../../datastore/log.js';
import { diskFaultIn } from '../../datastore/store/disk-fault.js';
import { messageOf } from '../../yang/error.js';
import { needsRenewal } from './server-certificate.js';
import { loadTls, readTls, type TlsConfiguration, type TlsSettings } from './tls-settings.js';

/** The clock may be set at any time, so no timer can be aimed at the expiry. */
const LOOK_MS = 1000;
const RETRY_MS = 10_000;

/** The TLS settings in force. New ones hold for new connections, and open ones stay. */
export class LiveTls implements TlsSettings {
  private readonly servers = new Set<Server>();
  private timer: NodeJS.Timeout | undefined;

  private constructor(
    private readonly configuration: TlsConfiguration,
    private readonly log: Log,
    private settings: TlsSettings,
  ) {
    if (!configuration.tlsCert) this.renewIn(LOOK_MS);
  }

  static async open(configuration: TlsConfiguration, log: Log): Promise<LiveTls> {
    return new LiveTls(configuration, log, await loadTls(configuration, log));
  }

  get serverOptions() {
    return this.settings.serverOptions;
  }

  get certificateFile() {
    return this.settings.certificateFile;
  }

  get certificate() {
    return this.settings.certificate;
  }

  get clients() {
    return this.settings.clients;
  }

  keepCurrent(server: Server): void {
    this.servers.add(server);
  }

  /** Reads the certificate, its key and the clients' authorities again. If it throws, none changes. */
  reload(): void {
    this.adopt(readTls(this.configuration, this.log));
  }

  /** Like `reload`, but the agent's own certificate is first made again if it cannot serve. */
  async refresh(): Promise<void> {
    this.adopt(await loadTls(this.configuration, this.log));
  }

  close(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private adopt(settings: TlsSettings): void {
    for (const server of this.servers) server.setSecureContext(settings.serverOptions);
    this.settings = settings;
    const { fingerprint256: fingerprint, validTo: expires } = settings.certificate;
    this.log.info(
      { file: settings.certificateFile, fingerprint, expires },
      'TLS certificates loaded',
    );
  }

  private renewIn(delay: number): void {
    const again = (next: number) => this.timer && this.renewIn(next);
    this.timer = setTimeout(() => void this.renew().then(again), delay).unref();
  }

  /** Returns when to look again. */
  private async renew(): Promise<number> {
    const { configuration, log } = this;
    if (!needsRenewal(this.certificate) || diskFaultIn(configuration.stateDir)) return LOOK_MS;
    try {
      await this.refresh();
    } catch (error) {
      log.error({ reason: messageOf(error) }, 'the TLS certificate could not be renewed');
    }
    return needsRenewal(this.certificate) ? RETRY_MS : LOOK_MS;
  }
}
