// The OPEN object (RFC 5440 7.3), and the capabilities that later RFCs put in it.
import {
  flags,
  hasBit,
  MalformedMessage,
  padded,
  Reader,
  type Tlv,
  tlv,
  u16,
  u32,
  u8,
  valueOf,
  wordOf,
} from './bytes.js';
import { TLV } from './codes.js';
import type { PcepObject } from './objects.js';

type Open = PcepObject<'open'>;

/** The X flag of SR-PCE-CAPABILITY (RFC 8664 4.1.2). */
const NO_DEPTH_LIMIT = 0x100;

export function readOpen(body: Reader): Open {
  if (body.uint(1) >> 5 !== 1) throw new MalformedMessage('the OPEN object is not of version 1');
  const [keepalive, deadTimer, sessionId] = [body.uint(1), body.uint(1), body.uint(1)];
  const tlvs = body.tlvs();
  const bits = wordOf(tlvs, TLV.stateful);
  return {
    kind: 'open',
    keepalive,
    deadTimer,
    sessionId,
    stateful:
      bits === undefined ? undefined : { update: hasBit(bits, 0), instantiation: hasBit(bits, 2) },
    ...readSetupTypes(valueOf(tlvs, TLV.setupTypes)),
    associationTypes: readList(tlvs, TLV.associationTypes, (list) => list.uint(2)),
    operatorRanges: readList(tlvs, TLV.operatorRanges, (list) => ({
      type: list.skip(2).uint(2),
      start: list.uint(2),
      count: list.uint(2),
    })),
  };
}

/** Neither of the lists may appear twice (RFC 8697 4.1.1 and 5.1). */
function readList<T>(tlvs: readonly Tlv[], type: number, read: (list: Reader) => T) {
  const [found, second] = tlvs.filter((each) => each.type === type);
  if (second) throw new MalformedMessage(`TLV ${type} appears twice`);
  if (!found) return undefined;
  const items = [];
  for (const list = new Reader(found.value); list.left > 0;) items.push(read(list));
  return items;
}

/** RFC 8408 3, with the sub-TLV of RFC 8664 4.1.2. */
function readSetupTypes(value?: Buffer): Pick<Open, 'setupTypes' | 'maxSidDepth'> {
  if (!value) return {};
  try {
    const reader = new Reader(value);
    const count = reader.skip(3).uint(1);
    const setupTypes = [...reader.take(count)];
    // The padding counts only if sub-TLVs follow it.
    const subTlvs = reader.left > 0 ? reader.skip(-count & 3).tlvs() : undefined;
    if (count === 0 || subTlvs?.length === 0) throw new MalformedMessage('a length does not fit');
    const word = wordOf(subTlvs ?? [], TLV.srCapability);
    if (word === undefined) return { setupTypes };
    return { setupTypes, maxSidDepth: word & NO_DEPTH_LIMIT ? Infinity : word & 0xff };
  } catch {
    throw new MalformedMessage('the list of path setup types is wrong', 'malformed object');
  }
}

export function openBody(open: Open): (Buffer | undefined)[] {
  const { stateful, setupTypes, associationTypes, operatorRanges } = open;
  const ranges = operatorRanges?.map(({ type, start, count }) => u16(0, type, start, count));
  return [
    u8(1 << 5, open.keepalive, open.deadTimer, open.sessionId),
    stateful && tlv(TLV.stateful, u32(flags(stateful.update, false, stateful.instantiation))),
    setupTypes && setupTypesTlv(setupTypes, open.maxSidDepth),
    associationTypes && tlv(TLV.associationTypes, u16(...associationTypes)),
    // Wireshark 4.0 misreads whatever follows this one.
    ranges && tlv(TLV.operatorRanges, ...ranges),
  ];
}

function setupTypesTlv(types: readonly number[], maxSidDepth?: number): Buffer {
  const list = u8(0, 0, 0, types.length, ...types);
  if (maxSidDepth === undefined) return tlv(TLV.setupTypes, list);
  const word = maxSidDepth === Infinity ? NO_DEPTH_LIMIT : maxSidDepth;
  return tlv(TLV.setupTypes, padded(list), tlv(TLV.srCapability, u32(word)));
}
