import { expect, it } from 'vitest';
import {
  assemble,
  compute,
  exitWith,
  jumpIf,
  label,
  load,
  move,
  pointToMap,
  store,
} from '../../../../../adapters/system/linux/bpf/assembler.js';
import { Program } from '../../../../../adapters/system/linux/bpf/bpf.js';
import { hex } from '../../../../support/bytes.js';
import { describeNeeding } from '../../../../support/describe-needing.js';
import { ebpf } from '../../../../support/ebpf.js';

it('encodes the example of RFC 9669 3.1', () => {
  expect(assemble(compute('r1', '+=', 0x11223344))).toEqual(hex('07 01 0000 44332211'));
});

it('counts a wide instruction twice in a jump', () => {
  const program = [jumpIf('r1', '==', 'r2', 'end'), pointToMap('r1', { fd: 5 }), label('end')];
  expect(assemble(program)).toEqual(hex('1d210200 00000000 18110000 05000000 00000000 00000000'));
});

it('refuses a label that is missing or double', () => {
  expect(() => assemble(jumpIf('r0', '>', 1, 'nowhere'))).toThrow('There is no label "nowhere".');
  expect(() => assemble([label('a'), label('a')])).toThrow('There are two labels "a".');
});

describeNeeding([ebpf], 'the kernel', () => {
  const run = (lines: Parameters<typeof assemble>[0]) =>
    new Program('socket-filter', lines).run(Buffer.alloc(64));

  it.each([
    ['+=', 15],
    ['-=', 9],
    ['*=', 36],
    ['/=', 4],
    ['|=', 15],
    ['&=', 0],
    ['<<=', 96],
    ['>>=', 1],
  ] as const)('finds 12 %s 3 to be %i', (operation, result) => {
    expect(run([move('r1', 12), compute('r1', operation, 3), exitWith('r1')])).toBe(result);
  });

  it.each([
    ['==', [0, 1, 0]],
    ['!=', [1, 0, 1]],
    ['>', [0, 0, 1]],
    ['>=', [0, 1, 1]],
    ['<', [1, 0, 0]],
    ['<=', [1, 1, 0]],
  ] as const)('jumps if %s', (condition, jumps) => {
    const test = [jumpIf('r1', condition, 2, 'yes'), exitWith(0), label('yes'), exitWith(1)];
    expect([1, 2, 3].map((value) => run([move('r1', value), test]))).toEqual(jumps);
  });

  it('stores and loads', () => {
    const lines = [store(['r10', -4], 'u32', 0x11223344), load('r0', 'u16', ['r10', -2])];
    expect(run([lines, exitWith('r0')])).toBe(0x1122);
  });

  it('says why it refuses a program', () => {
    expect(() => run(exitWith('r5'))).toThrow(/R5 !read_ok/);
  });
});
