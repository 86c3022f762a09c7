// Programs on the way in from a link or out to it, which Linux has from 6.6. They outlive the process that attached
// them, and to find them again takes CAP_SYS_ADMIN.
import { addressOf, checked, libc } from '../libc.js';
import { tolerating } from '../system-error.js';
import { attributesOf, bpf, KernelMap, type MapShape, type Program } from './bpf.js';

/** What such a program returns. `next` leaves the packet to the other programs and the kernel. */
export const VERDICT = { next: -1, drop: 2 };

/** struct __sk_buff. */
export const PACKET = {
  length: 0,
  hasTag: 20,
  tagControl: 24,
  tagProtocol: 28,
  arrivedOn: 36,
  link: 40,
  segmentSize: 176,
};

const HOOK = { ingress: 46, egress: 47 };
const BPF_F_BEFORE = 1 << 3;
const MOST_IDS = 64;
const INFO_SIZE = 80;
const PROGRAM_INFO = { mapCount: 52, mapIds: 56, name: 64 };
const MAP_INFO = { name: 24 };

const idsIn = (bytes: Buffer, count: number) =>
  Array.from({ length: count }, (_, n) => bytes.readUInt32LE(4 * n));
const nameAt = (info: Buffer, at: number) => info.toString('latin1', at, info.indexOf(0, at));

function infoOf(fd: number, info = Buffer.alloc(INFO_SIZE)): Buffer {
  checked(
    bpf('OBJ_GET_INFO_BY_FD', attributesOf([fd, info.length, info])),
    'ask about an eBPF object',
  );
  return info;
}

const open = (kind: 'PROG' | 'MAP', id: number) =>
  checked(
    bpf(`${kind}_GET_FD_BY_ID`, attributesOf([id])),
    'open an eBPF object, which takes CAP_SYS_ADMIN',
  );

/** Calls `use` with a descriptor of each program of this name on the link. */
function forEachNamed(link: number, hook: number, name: string, use: (fd: number) => void): void {
  const ids = Buffer.alloc(4 * MOST_IDS);
  const query = attributesOf([link, hook, 0, 0, ids, MOST_IDS]);
  const result = tolerating(['ENODEV'], () =>
    checked(bpf('PROG_QUERY', query), 'list the tcx programs of a link'),
  );
  for (const id of result === undefined ? [] : idsIn(ids, query.readUInt32LE(24))) {
    const fd = open('PROG', id);
    try {
      if (nameAt(infoOf(fd), PROGRAM_INFO.name) === name) use(fd);
    } finally {
      libc().close(fd);
    }
  }
}

interface Position {
  readonly hook?: keyof typeof HOOK;
  /** Before the other programs there, and not after them. */
  readonly isFirst?: boolean;
}

/** Puts `program`, or nothing, in the place of those named so. No packet finds neither. */
export function replaceProgram(
  link: number,
  name: string,
  program: Program | undefined,
  { hook = 'ingress', isFirst = false }: Position = {},
): void {
  const idOf = (fd: number) => infoOf(fd).readUInt32LE(4);
  if (program) {
    const attach = () =>
      bpf('PROG_ATTACH', attributesOf([link, program.fd, HOOK[hook], isFirst ? BPF_F_BEFORE : 0]));
    tolerating(['EEXIST'], () => checked(attach(), 'attach an eBPF program'));
  }
  forEachNamed(link, HOOK[hook], name, (fd) => {
    if (!program || idOf(fd) !== idOf(program.fd))
      bpf('PROG_DETACH', attributesOf([link, fd, HOOK[hook]]));
  });
}

/** So that `mapsBehind` finds it, though the program does not use it. */
function bindMap(program: Program, map: KernelMap): void {
  checked(bpf('PROG_BIND_MAP', attributesOf([program.fd, map.fd])), 'bind an eBPF map');
}

/** Descriptors of the maps of a program on the link, by their names. The caller closes them. */
function mapsBehind(link: number, name: string): Map<string, number> {
  const maps = new Map<string, number>();
  forEachNamed(link, HOOK.ingress, name, (program) => {
    const [ids, info] = [Buffer.alloc(4 * MOST_IDS), Buffer.alloc(INFO_SIZE)];
    info.writeUInt32LE(MOST_IDS, PROGRAM_INFO.mapCount);
    info.writeBigUInt64LE(addressOf(ids), PROGRAM_INFO.mapIds);
    for (const id of idsIn(ids, infoOf(program, info).readUInt32LE(PROGRAM_INFO.mapCount))) {
      const fd = open('MAP', id);
      const own = nameAt(infoOf(fd), MAP_INFO.name);
      if (maps.has(own)) libc().close(fd);
      else maps.set(own, fd);
    }
  });
  return maps;
}

/** The maps that `bequeath` left on the link, and new ones for those that it did not. */
export function inheritMaps<Role extends string>(
  link: number,
  name: string,
  shapes: Readonly<Record<Role, MapShape>>,
): Record<Role, KernelMap> {
  const inherited = mapsBehind(link, name);
  const maps = Object.entries<MapShape>(shapes).map(([role, shape]) => {
    const map = new KernelMap(shape, inherited.get(shape.name ?? ''));
    inherited.delete(shape.name ?? '');
    return [role, map] as const;
  });
  for (const fd of inherited.values()) libc().close(fd);
  return Object.fromEntries(maps) as Record<Role, KernelMap>;
}

/** Attaches the program for good, and with it the maps, for the next process to find. */
export function bequeath(
  link: number,
  name: string,
  program: Program,
  maps: Readonly<Record<string, KernelMap>>,
): void {
  for (const map of Object.values(maps)) bindMap(program, map);
  replaceProgram(link, name, program);
  program.close();
}
