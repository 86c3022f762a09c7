const GENERIC = { bpf: 280, sched_setscheduler: 119 };

const BY_ARCHITECTURE: Partial<Record<string, Partial<typeof GENERIC>>> = {
  x64: { bpf: 321, sched_setscheduler: 144 },
  arm64: GENERIC,
  riscv64: GENERIC,
  loong64: GENERIC,
  ppc64: { bpf: 361 },
};

/** The numbers of the calls that a C library lacks, or has only as a stub that fails. */
export const SYSTEM_CALL = BY_ARCHITECTURE[process.arch] ?? {};
