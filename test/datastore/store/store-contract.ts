import { expect, it } from 'vitest';
import type { RecordWrite, Store } from '../../../datastore/store/store.js';

export async function contentOf(store: Store, prefix = '') {
  const content: Record<string, string> = {};
  await store.scan(prefix, (key, value) => (content[key] = value));
  return content;
}

/** What every store must do. `newPlace` gives what opens, and opens again, one empty store. */
export function storeContract(newPlace: () => () => Promise<Store>) {
  const withStore = async (open: () => Promise<Store>, use: (store: Store) => Promise<void>) => {
    const store = await open();
    await use(store).finally(() => store.close());
  };

  it('keeps what was written, in order, when it is opened again', async () => {
    const open = newPlace();
    await withStore(open, async (store) => {
      await store.write([
        ['a/1', 'one'],
        ['a/2', 'two'],
        ['a/3', ''],
        ['ab', 'other'],
      ]);
      await store.write([
        ['a/1', undefined],
        ['a/1', 'é\0\r\n😀'],
        ['a/2', 'x'],
        ['a/2', undefined],
        ['a/9', undefined],
      ]);
    });
    await withStore(open, async (store) => {
      expect(await contentOf(store, 'a/')).toEqual({ 'a/1': 'é\0\r\n😀', 'a/3': '' });
      expect([await store.get('ab'), await store.get('a/2')]).toEqual(['other', undefined]);
    });
  });

  it('keeps nothing of a write that fails half way', async () => {
    function* failing(): Generator<RecordWrite> {
      yield ['a/kept', undefined];
      for (let index = 0; index < 5000; index++) yield [`a/${index}`, 'x'.repeat(500)];
      throw new Error('half way');
    }
    const open = newPlace();
    await withStore(open, async (store) => {
      await store.write([['a/kept', 'yes']]);
      await expect(store.write(failing())).rejects.toThrow('half way');
      await store.write([['a/later', 'yes']]);
    });
    await withStore(open, async (store) => {
      expect(await contentOf(store, 'a/')).toEqual({ 'a/kept': 'yes', 'a/later': 'yes' });
    });
  });

  it('takes keys, values and writes of any size', async () => {
    const long = `a/${'k'.repeat(5000)}`;
    const records: [string, string][] = [
      [`${long}1`, 'first\nline'],
      [`${long}2`, 'v'.repeat(5_000_000)],
      ...Array.from({ length: 20_000 }, (_, index): [string, string] => [`a/${index}`, `${index}`]),
    ];
    const open = newPlace();
    await withStore(open, (store) =>
      store.write([...records, [`${long}3`, 'gone'], [`${long}3`, undefined]]),
    );
    await withStore(open, async (store) => {
      expect(await contentOf(store, 'a/')).toEqual(Object.fromEntries(records));
      expect(await store.get(`${long}1`)).toBe('first\nline');
    });
  });
}
