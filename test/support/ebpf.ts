import { HashMap } from '../../adapters/system/linux/bpf/bpf.js';
import { tolerating } from '../../adapters/system/linux/system-error.js';
import type { Need } from './needs.js';

export const ebpf: Need = () =>
  process.platform === 'linux' && tolerating(['EPERM', 'ENOSYS'], () => new HashMap(4, 4, 1))
    ? undefined
    : 'eBPF';
