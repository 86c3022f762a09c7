import { readFileSync, readlinkSync } from 'node:fs';
import type { Memo } from '../../../runtime/contract/adapter.js';
import { memoSection } from '../../../runtime/contract/memo-section.js';

/** Link indexes, and the kernel's settings, last only as long as one boot and one namespace. */
const thisNetwork = () =>
  `${readFileSync('/proc/sys/kernel/random/boot_id', 'utf8').trim()} ${readlinkSync('/proc/thread-self/ns/net')}`;

/** A section of a memo, for an object that is about the kernel as it runs now. */
export function bootMemo(memo: Memo, name: string): Memo {
  const [section, network] = [memoSection(memo, name), thisNetwork()];
  return {
    read() {
      const stored = section.read() as { network: string } | undefined;
      return stored?.network === network ? stored : undefined;
    },
    write: (value) => section.write({ network, ...(value as object) }),
  };
}
