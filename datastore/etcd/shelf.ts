import { Connection } from './connection.js';
import { Layout, put } from './layout.js';
import { News } from './news.js';
import type { EtcdSettings } from './settings.js';

/** The keys below `credentials/`. They lie outside the log, so that a standby can write them too. */
export class Shelf {
  private readonly connection: Connection;
  private readonly layout: Layout;
  private readonly news: News;
  private readonly seen = new Map<string, { revision: string; value: string }>();

  constructor(settings: EtcdSettings) {
    this.connection = new Connection(settings);
    this.layout = new Layout(settings.prefix);
    this.news = new News(this.connection, this.layout.credentials);
  }

  /** As of the last `refresh`. */
  get(name: string): string | undefined {
    return this.seen.get(name)?.value;
  }

  async refresh(): Promise<void> {
    const read = async (keys_only: boolean) => {
      const range = { ...this.layout.credentials, keys_only };
      const { kvs } = await this.connection.callAny((client, options) =>
        client.kv.range(range, options),
      );
      return kvs.map(({ key, value, mod_revision: revision }) => ({
        name: key.subarray(range.key.length).toString(),
        value: value.toString(),
        revision,
      }));
    };
    const keys = await read(true);
    const isSeen = keys.every(({ name, revision }) => this.seen.get(name)?.revision === revision);
    if (isSeen && keys.length === this.seen.size) return;
    const entries = await read(false);
    this.seen.clear();
    for (const entry of entries) this.seen.set(entry.name, entry);
  }

  /** False if another has written it since the last `refresh`. */
  async replace(name: string, value: string): Promise<boolean> {
    const key = Buffer.concat([this.layout.credentials.key, Buffer.from(name)]);
    const revision = this.seen.get(name)?.revision ?? 0;
    const { succeeded } = await this.connection.txn({
      compare: [{ key, target: 'Mod', result: 'Equal', mod_revision: revision }],
      success: [put(key, value)],
    });
    return succeeded;
  }

  /** Resolves when something may have changed, and soon in any case. */
  changed(): Promise<void> {
    return this.news.next();
  }

  close(): void {
    this.news.stop();
    this.connection.close();
  }
}
