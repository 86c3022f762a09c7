import { SetupError } from './setup-error.js';

/** docs/running/install.md gives the reason for each. */
export const MINIMUM_VERSIONS = {
  Node: '20.15',
  glibc: '2.34',
  Linux: '5.12',
  nftables: '1.0.2',
  etcd: '3.4',
  FRR: '8.0',
} as const;

const numbersIn = (version: string) => /\d+(\.\d+)*/.exec(version)?.[0].split('.').map(Number);

/** A version that cannot be read, such as that of a build from source, passes. */
export function checkVersion(
  program: keyof typeof MINIMUM_VERSIONS,
  version: string,
  owner: string,
): void {
  const minimum = MINIMUM_VERSIONS[program];
  const found = numbersIn(version);
  const lead = numbersIn(minimum)
    ?.map((part, at) => (found?.[at] ?? 0) - part)
    .find(Boolean);
  if (!found || (lead ?? 0) >= 0) return;
  throw new SetupError(
    `${owner} has version ${version}, and yangway needs ${program} ${minimum} or later.`,
  );
}
