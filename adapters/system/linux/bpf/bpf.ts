// Maps and programs in the kernel: bpf(2). Making them takes CAP_BPF.
import { constants } from 'node:os';
import { addressOf, checked, libc } from '../libc.js';
import { bindLibrary, koffi, lazy } from '../native.js';
import { SYSTEM_CALL } from '../system-calls.js';
import { SystemError } from '../system-error.js';
import { assemble, INSTRUCTION_SIZE, type Line } from './assembler.js';

const COMMAND = {
  MAP_CREATE: 0,
  MAP_LOOKUP_ELEM: 1,
  MAP_UPDATE_ELEM: 2,
  MAP_DELETE_ELEM: 3,
  MAP_GET_NEXT_KEY: 4,
  PROG_LOAD: 5,
  PROG_ATTACH: 8,
  PROG_DETACH: 9,
  PROG_TEST_RUN: 10,
  PROG_GET_FD_BY_ID: 13,
  MAP_GET_FD_BY_ID: 14,
  OBJ_GET_INFO_BY_FD: 15,
  PROG_QUERY: 16,
  PROG_BIND_MAP: 35,
};
const MAP_TYPE = { hash: 1, array: 2, 'lru-hash': 9, 'longest-prefix': 11, ring: 27 };
const PROGRAM_TYPE = { 'socket-filter': 1, 'traffic-control': 3 };
const BPF_F_NO_PREALLOC = 1;
const BPF_F_MMAPABLE = 1 << 10;
const BPF_NOEXIST = 1;
const PROT = { read: 1, readWrite: 3 };
const NAME_SIZE = 16;
/** The kernel may write results to any field of a command. */
const LEAST_ATTRIBUTES = 80;
const MAP_SHARED = 1;
const LICENCE = Buffer.from('MIT\0');
const LOG_SIZE = 1 << 20;

interface Calls {
  syscall(number: number, command: number, attributes: Buffer, size: number): number;
  mmap(
    at: null,
    size: number,
    access: number,
    flags: number,
    fd: number,
    from: number,
  ): number | bigint;
  getpagesize(): number;
}

const calls = lazy(() =>
  bindLibrary<Calls>(null, {
    syscall: 'long syscall(long, long, void *, size_t)',
    mmap: 'intptr_t mmap(void *, size_t, int, int, int, long)',
    getpagesize: 'int getpagesize()',
  }),
);

/** The fields of a union bpf_attr in order: a number takes 32 bits, and a buffer a pointer. */
type Fields = readonly (number | Buffer)[];

export function attributesOf(fields: Fields): Buffer {
  const bytes = Buffer.alloc(Math.max(LEAST_ATTRIBUTES, 8 * fields.length));
  let at = 0;
  for (const field of fields) {
    if (typeof field === 'number') at = bytes.writeUInt32LE(field, at);
    else at = bytes.writeBigUInt64LE(addressOf(field), (at + 7) & ~7);
  }
  return bytes;
}

export function bpf(command: keyof typeof COMMAND, attributes: Buffer): number {
  if (!SYSTEM_CALL.bpf)
    throw new SystemError(`use eBPF on ${process.arch}`, constants.errno.ENOSYS);
  return calls().syscall(SYSTEM_CALL.bpf, COMMAND[command], attributes, attributes.length);
}

/** A name lies within the attributes. */
function nameFields(name: string): number[] {
  const bytes = Buffer.alloc(NAME_SIZE);
  bytes.write(name, 0, NAME_SIZE - 1);
  return [0, 4, 8, 12].map((at) => bytes.readUInt32LE(at));
}

export const pageSize = (): number => calls().getpagesize();

/** For the rest of this process's life. */
export function share(fd: number, size: number, access: keyof typeof PROT, from = 0): ArrayBuffer {
  const address = calls().mmap(null, size, PROT[access], MAP_SHARED, fd, from);
  checked(Number(address), 'share the memory of an eBPF map');
  return koffi().view(BigInt(address), size);
}

export interface MapShape {
  readonly type: Exclude<keyof typeof MAP_TYPE, 'array'>;
  /** Up to 15 letters, digits and underscores. */
  readonly name?: string;
  readonly keySize: number;
  readonly valueSize: number;
  /** Of a ring, in bytes. */
  readonly capacity: number;
}

function createMap({ type, name = '', keySize, valueSize, capacity }: MapShape): number {
  const flags = type === 'hash' || type === 'longest-prefix' ? BPF_F_NO_PREALLOC : 0;
  const fields = [MAP_TYPE[type], keySize, valueSize, capacity, flags, 0, 0, ...nameFields(name)];
  return checked(bpf('MAP_CREATE', attributesOf(fields)), 'make an eBPF map');
}

export class KernelMap {
  /** `fd` is that of a map of this shape that is there already. */
  constructor(
    readonly shape: MapShape,
    readonly fd = createMap(shape),
  ) {}

  get(key: Buffer): Buffer | undefined {
    const value = Buffer.allocUnsafe(this.shape.valueSize);
    return bpf('MAP_LOOKUP_ELEM', attributesOf([this.fd, key, value])) === 0 ? value : undefined;
  }

  /** False if there is no room. */
  set(key: Buffer, value: Buffer): boolean {
    return bpf('MAP_UPDATE_ELEM', attributesOf([this.fd, key, value])) === 0;
  }

  /** As `set`, but a value that is there stays. */
  ensure(key: Buffer, value: Buffer): boolean {
    const result = bpf('MAP_UPDATE_ELEM', attributesOf([this.fd, key, value, BPF_NOEXIST]));
    return result === 0 || koffi().errno() === constants.errno.EEXIST;
  }

  delete(key: Buffer): void {
    bpf('MAP_DELETE_ELEM', attributesOf([this.fd, key]));
  }

  keys(): Buffer[] {
    const keys: Buffer[] = [];
    for (;;) {
      const [last, next] = [keys.at(-1), Buffer.allocUnsafe(this.shape.keySize)];
      const fields = last ? [this.fd, last, next] : [this.fd, 0, 0, 0, next];
      if (bpf('MAP_GET_NEXT_KEY', attributesOf(fields)) !== 0) return keys;
      keys.push(next);
    }
  }

  /** It lives on in the programs that use it. */
  close(): void {
    libc().close(this.fd);
  }
}

export class HashMap extends KernelMap {
  constructor(keySize: number, valueSize: number, capacity: number) {
    super({ type: 'hash', keySize, valueSize, capacity });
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
    this.memory = share(this.fd, valueSize * length, 'readWrite');
  }
}

export class Program {
  readonly fd: number;

  /** If the verifier refuses it, the error has its last words. */
  constructor(type: keyof typeof PROGRAM_TYPE, lines: Line, name = '') {
    const code = assemble(lines);
    const fields = [PROGRAM_TYPE[type], code.length / INSTRUCTION_SIZE, code, LICENCE];
    this.fd = bpf('PROG_LOAD', attributesOf([...fields, 0, 0, 0, 0, 0, 0, ...nameFields(name)]));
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
