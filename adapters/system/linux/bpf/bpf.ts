// Maps and programs in the kernel: bpf(2). Making them takes CAP_BPF.
import { constants } from 'node:os';
import { addressOf, checked, libc } from '../libc.js';
import { bindLibrary, koffi, lazy } from '../native.js';
import { SYSTEM_CALL } from '../system-calls.js';
import { SystemError } from '../system-error.js';
import { assemble, INSTRUCTION_SIZE, type Line } from './assembler.js';

const COMMAND = {
  MAP_CREATE: 0,
  MAP_UPDATE_ELEM: 2,
  MAP_DELETE_ELEM: 3,
  PROG_LOAD: 5,
  PROG_TEST_RUN: 10,
};
const MAP_TYPE = { hash: 1, array: 2 };
const PROGRAM_TYPE = { 'socket-filter': 1 };
const BPF_F_NO_PREALLOC = 1;
const BPF_F_MMAPABLE = 1 << 10;
const PROT_READ_WRITE = 3;
const MAP_SHARED = 1;
const LICENCE = Buffer.from('MIT\0');
const LOG_SIZE = 1 << 20;

interface Calls {
  syscall(number: number, command: number, attributes: Buffer, size: number): number;
  mmap(at: null, size: number, access: number, flags: number, fd: number, from: 0): number | bigint;
}

const calls = lazy(() =>
  bindLibrary<Calls>(null, {
    syscall: 'long syscall(long, long, void *, size_t)',
    mmap: 'intptr_t mmap(void *, size_t, int, int, int, long)',
  }),
);

/** The fields of a union bpf_attr in order: a number takes 32 bits, and a buffer a pointer. */
type Fields = readonly (number | Buffer)[];

function attributesOf(fields: Fields): Buffer {
  const bytes = Buffer.alloc(8 * fields.length);
  let at = 0;
  for (const field of fields) {
    if (typeof field === 'number') at = bytes.writeUInt32LE(field, at);
    else at = bytes.writeBigUInt64LE(addressOf(field), (at + 7) & ~7);
  }
  return bytes;
}

function bpf(command: keyof typeof COMMAND, attributes: Buffer): number {
  if (!SYSTEM_CALL.bpf)
    throw new SystemError(`use eBPF on ${process.arch}`, constants.errno.ENOSYS);
  return calls().syscall(SYSTEM_CALL.bpf, COMMAND[command], attributes, attributes.length);
}

export class HashMap {
  readonly fd: number;

  constructor(keySize: number, valueSize: number, capacity: number) {
    const fields = [MAP_TYPE.hash, keySize, valueSize, capacity, BPF_F_NO_PREALLOC];
    this.fd = checked(bpf('MAP_CREATE', attributesOf(fields)), 'make an eBPF map');
  }

  /** False if there is no room. */
  set(key: Buffer, value: Buffer): boolean {
    return bpf('MAP_UPDATE_ELEM', attributesOf([this.fd, key, value])) === 0;
  }

  delete(key: Buffer): void {
    bpf('MAP_DELETE_ELEM', attributesOf([this.fd, key]));
  }
}

/** Its values lie in this process's memory too, for the rest of its life: using them is no system call. */
export class SharedArray {
  readonly fd: number;
  readonly memory: ArrayBuffer;

  /** `valueSize` is a multiple of 8. Keys are 32-bit indices. */
  constructor(valueSize: number, length: number) {
    const fields = [MAP_TYPE.array, 4, valueSize, length, BPF_F_MMAPABLE];
    this.fd = checked(bpf('MAP_CREATE', attributesOf(fields)), 'make an eBPF map');
    const size = valueSize * length;
    const address = calls().mmap(null, size, PROT_READ_WRITE, MAP_SHARED, this.fd, 0);
    checked(Number(address), 'share the memory of an eBPF map');
    this.memory = koffi().view(BigInt(address), size);
  }
}

export class Program {
  readonly fd: number;

  /** If the verifier refuses it, the error has its last words. */
  constructor(type: keyof typeof PROGRAM_TYPE, lines: Line) {
    const code = assemble(lines);
    const fields = [PROGRAM_TYPE[type], code.length / INSTRUCTION_SIZE, code, LICENCE];
    this.fd = bpf('PROG_LOAD', attributesOf(fields));
    if (this.fd >= 0) return;
    const errno = koffi().errno();
    const log = Buffer.alloc(LOG_SIZE);
    bpf('PROG_LOAD', attributesOf([...fields, 1, LOG_SIZE, log]));
    // The last line is statistics.
    const verdict = log.toString('utf8', 0, log.indexOf(0)).trimEnd().split('\n').at(-2);
    throw new SystemError('load an eBPF program', errno, verdict);
  }

  /** What it returns for an Ethernet frame that goes nowhere. */
  run(frame: Buffer): number {
    const attributes = attributesOf([this.fd, 0, frame.length, 0, frame]);
    checked(bpf('PROG_TEST_RUN', attributes), 'run an eBPF program');
    return attributes.readUInt32LE(4);
  }

  /** It lives on wherever it is attached. */
  close(): void {
    libc().close(this.fd);
  }
}
