// eBPF programs as arrays of instructions (RFC 9669), so that no compiler is needed.

/** r0 holds results, r1 to r5 arguments, r6 to r9 outlast a call, and r10 is the top of the stack. */
export type Register = `r${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9 | 10}`;
/** A number is 32 bits wide, and its sign is extended. */
export type Operand = Register | number;
export type Place = readonly [base: Register, offset: number];

interface Instruction {
  readonly opcode: number;
  readonly destination?: Register;
  /** A register, or the number that some instructions have in its place. */
  readonly source?: Register | number;
  /** A jump has the name of a label. */
  readonly offset?: number | string;
  readonly immediate?: number;
}

/** Lines nest, so that a function can stand for several. */
export type Line = Instruction | { readonly label: string } | readonly Line[];

export const INSTRUCTION_SIZE = 8;

const CLASS = { LD: 0, LDX: 1, ST: 2, STX: 3, ALU: 4, JMP: 5, ALU64: 7 };
const MODE = { IMM: 0x00, MEM: 0x60, ATOMIC: 0xc0 };
const FROM_REGISTER = 0x08;
const SIZE = { u32: 0x00, u16: 0x08, u8: 0x10, u64: 0x18 };
const OPERATION = {
  '+=': 0,
  '-=': 1,
  '*=': 2,
  '/=': 3,
  '|=': 4,
  '&=': 5,
  '<<=': 6,
  '>>=': 7,
  '^=': 10,
  '=': 11,
};
/** Comparisons are unsigned. */
const CONDITION = { '==': 1, '>': 2, '>=': 3, '!=': 5, '<': 10, '<=': 11 };
const CALL = 0x80;
const EXIT = 0x90;
const TO_BIG_ENDIAN = 0xd8;
const MAP_BY_DESCRIPTOR = 1;

/** The kernel's functions, by their numbers: bpf-helpers(7). */
const HELPER = {
  map_lookup_elem: 1,
  map_update_elem: 2,
  map_delete_elem: 3,
  ktime_get_ns: 5,
  skb_store_bytes: 9,
  l3_csum_replace: 10,
  skb_vlan_push: 18,
  skb_vlan_pop: 19,
  redirect: 23,
  skb_load_bytes: 26,
  csum_diff: 28,
  skb_change_type: 32,
  skb_change_tail: 38,
  skb_load_bytes_relative: 68,
  ringbuf_reserve: 131,
  ringbuf_submit: 132,
};

type Size = keyof typeof SIZE;

const withOperand = (opcode: number, operand: Operand) =>
  typeof operand === 'number'
    ? { opcode, immediate: operand }
    : { opcode: opcode | FROM_REGISTER, source: operand };

export const compute = (
  destination: Register,
  operation: keyof typeof OPERATION,
  operand: Operand,
): Line => ({ destination, ...withOperand(CLASS.ALU64 | (OPERATION[operation] << 4), operand) });

export const move = (destination: Register, value: Operand): Line =>
  compute(destination, '=', value);

export const pointTo = (destination: Register, [base, offset]: Place): Line => [
  move(destination, base),
  compute(destination, '+=', offset),
];

/** The one instruction that takes two places. */
export const pointToMap = (destination: Register, map: { readonly fd: number }): Line => [
  {
    opcode: CLASS.LD | MODE.IMM | SIZE.u64,
    destination,
    source: MAP_BY_DESCRIPTOR,
    immediate: map.fd,
  },
  { opcode: 0 },
];

export const load = (destination: Register, size: Size, [source, offset]: Place): Line => ({
  opcode: CLASS.LDX | MODE.MEM | SIZE[size],
  ...{ destination, source, offset },
});

export const store = ([destination, offset]: Place, size: Size, value: Operand): Line =>
  typeof value === 'number'
    ? { opcode: CLASS.ST | MODE.MEM | SIZE[size], destination, offset, immediate: value }
    : { opcode: CLASS.STX | MODE.MEM | SIZE[size], destination, offset, source: value };

export const addAtomically = (
  [destination, offset]: Place,
  size: 'u32' | 'u64',
  source: Register,
): Line => ({ opcode: CLASS.STX | MODE.ATOMIC | SIZE[size], destination, offset, source });

export const label = (name: string): Line => ({ label: name });

export const jumpIf = (
  left: Register,
  condition: keyof typeof CONDITION,
  right: Operand,
  target: string,
): Line => ({
  ...{ destination: left, offset: target },
  ...withOperand(CLASS.JMP | (CONDITION[condition] << 4), right),
});

export const jump = (target: string): Line => ({ opcode: CLASS.JMP, offset: target });

/** Between the network's order and the processor's. The upper bits become 0. */
export const swap16 = (destination: Register): Line => ({
  opcode: CLASS.ALU | TO_BIG_ENDIAN,
  ...{ destination, immediate: 16 },
});

export const call = (helper: keyof typeof HELPER): Line => ({
  opcode: CLASS.JMP | CALL,
  immediate: HELPER[helper],
});

/** Gives each argument its register: a place is passed as a pointer to it. One in r1 to r5 must be in its own. */
export const callWith = (
  helper: keyof typeof HELPER,
  ...values: readonly (Operand | Place | { readonly fd: number })[]
): Line => [
  values.map((value, index) => {
    const register = `r${index + 1}` as Register;
    if (typeof value !== 'object') return move(register, value);
    return 'fd' in value ? pointToMap(register, value) : pointTo(register, value);
  }),
  call(helper),
];

export const exitWith = (result: Operand): Line => [
  move('r0', result),
  { opcode: CLASS.JMP | EXIT },
];

/** For a little-endian processor. */
export function assemble(program: Line): Buffer {
  const instructions: Instruction[] = [];
  const labels = new Map<string, number>();
  (function gather(line: Line): void {
    if ('opcode' in line) instructions.push(line);
    else if (!('label' in line)) line.forEach(gather);
    else if (labels.has(line.label)) throw new Error(`There are two labels "${line.label}".`);
    else labels.set(line.label, instructions.length);
  })(program);

  function distanceTo(name: string, from: number): number {
    const target = labels.get(name);
    if (target === undefined) throw new Error(`There is no label "${name}".`);
    return target - from - 1;
  }

  const bytes = Buffer.alloc(instructions.length * INSTRUCTION_SIZE);
  instructions.forEach(({ opcode, destination, source, offset = 0, immediate = 0 }, index) => {
    const at = index * INSTRUCTION_SIZE;
    bytes.set([opcode, numberOf(destination) | (numberOf(source) << 4)], at);
    bytes.writeInt16LE(typeof offset === 'string' ? distanceTo(offset, index) : offset, at + 2);
    bytes.writeInt32LE(immediate, at + 4);
  });
  return bytes;
}

const numberOf = (register: Register | number = 0): number =>
  typeof register === 'number' ? register : Number(register.slice(1));
