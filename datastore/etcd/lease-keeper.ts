import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { packagePath } from '../../yang/files/package-root.js';
import type { EtcdSettings } from './settings.js';

export interface KeeperData {
  readonly settings: EtcdSettings;
  readonly seconds: number;
}

/** `alive` tells that the main thread still runs. */
export type KeeperOrder = 'acquire' | 'release' | 'alive' | { readonly share: string };

export type KeeperReport =
  | { readonly kind: 'acquired'; readonly lease: string }
  | { readonly kind: 'released' }
  | { readonly kind: 'failed' | 'lost'; readonly reason: string };

/**
 * Holds one lease at a time, from a thread of its own: a large commit can keep the main thread
 * busy for longer than a lease lasts.
 */
export class LeaseKeeper {
  readonly seconds: number;
  private readonly worker: Worker;
  private readonly pulse = setInterval(() => this.worker.postMessage('alive'), 1000);
  private onLost: ((reason: string) => void) | undefined;

  constructor(workerData: KeeperData) {
    this.seconds = workerData.seconds;
    const program = packagePath('dist/datastore/etcd/lease-keeper-main.js');
    this.worker = new Worker(program, { workerData, execArgv: [] });
    // An agent that can no longer tell whether it holds the lease must not go on.
    this.worker.on('error', (error) => {
      throw error;
    });
    this.worker.on('message', (report: KeeperReport) => {
      if (report.kind === 'lost') this.onLost?.(report.reason);
      else this.worker.emit('answer', report);
    });
  }

  /** Returns the lease's id. */
  acquire(onLost: (reason: string) => void): Promise<string> {
    return this.hold('acquire', onLost);
  }

  /** Renews a lease that outlives its holders, as often as if it were this agent's own. */
  async share(lease: string, onLost: (reason: string) => void): Promise<void> {
    await this.hold({ share: lease }, onLost);
  }

  /** Revokes a lease of its own if etcd can be reached. Otherwise it runs out. */
  async release(): Promise<void> {
    this.onLost = undefined;
    await this.ask('release');
  }

  async close(): Promise<void> {
    clearInterval(this.pulse);
    await this.worker.terminate();
  }

  private async hold(order: KeeperOrder, onLost: (reason: string) => void): Promise<string> {
    this.onLost = onLost;
    const report = await this.ask(order);
    if (report.kind === 'acquired') return report.lease;
    throw new Error('reason' in report ? report.reason : report.kind);
  }

  private async ask(order: KeeperOrder): Promise<KeeperReport> {
    this.worker.postMessage(order);
    return (await once(this.worker, 'answer'))[0] as KeeperReport;
  }
}
