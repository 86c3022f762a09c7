import { addressOf } from '../libc.js';

/** One datagram as the kernel sees it: `address` is a sockaddr, `control` a run of cmsghdr. */
export interface Message {
  readonly payload: Buffer;
  readonly address?: Buffer;
  readonly control?: Buffer;
}

// struct mmsghdr on a 64-bit system.
const HEADER_SIZE = 64;
const NAME = 0;
const NAME_LENGTH = 8;
const IOV = 16;
const IOV_COUNT = 24;
const CONTROL = 32;
const CONTROL_LENGTH = 40;
const RECEIVED_LENGTH = 56;

// A slot holds a struct iovec, then the address, the control data and the payload.
const IOV_LENGTH = 8;
const ADDRESS_AT = 16;
const CONTROL_AT = 48;
const PAYLOAD_AT = 256;

/** The argument of `recvmmsg` and `sendmmsg`, laid out once and used for every call. */
export class MessageVector {
  readonly headers: Buffer;
  readonly #slots: Buffer;
  readonly #slotSize: number;

  constructor(
    readonly capacity: number,
    readonly payloadSize: number,
  ) {
    this.#slotSize = PAYLOAD_AT + Math.ceil(payloadSize / 8) * 8;
    this.headers = Buffer.alloc(capacity * HEADER_SIZE);
    this.#slots = Buffer.allocUnsafeSlow(capacity * this.#slotSize);
    const base = addressOf(this.#slots);
    for (let index = 0; index < capacity; index++) {
      const header = index * HEADER_SIZE;
      const slot = index * this.#slotSize;
      const pointer = (offset: number) => base + BigInt(slot + offset);
      this.headers.writeBigUInt64LE(pointer(ADDRESS_AT), header + NAME);
      this.headers.writeBigUInt64LE(pointer(0), header + IOV);
      this.headers.writeUInt32LE(1, header + IOV_COUNT);
      this.headers.writeBigUInt64LE(pointer(CONTROL_AT), header + CONTROL);
      this.#slots.writeBigUInt64LE(pointer(PAYLOAD_AT), slot);
      this.#slots.writeBigUInt64LE(0n, slot + IOV_LENGTH);
      this.#makeRoom(index);
    }
  }

  headersFrom(index: number): Buffer {
    return index === 0 ? this.headers : this.headers.subarray(index * HEADER_SIZE);
  }

  /** The message that was received into a slot. Its bytes last until the next call. */
  take(index: number): Required<Message> {
    const slot = index * this.#slotSize;
    const part = (at: number, lengthField: number) => {
      const length = this.headers.readUInt32LE(index * HEADER_SIZE + lengthField);
      return this.#slots.subarray(slot + at, slot + at + length);
    };
    const message = {
      payload: part(PAYLOAD_AT, RECEIVED_LENGTH),
      address: part(ADDRESS_AT, NAME_LENGTH),
      control: part(CONTROL_AT, CONTROL_LENGTH),
    };
    this.#makeRoom(index);
    return message;
  }

  put(index: number, { payload, address, control }: Message): void {
    if (payload.length > this.payloadSize) {
      throw new RangeError(`${payload.length} bytes exceed this socket's ${this.payloadSize}`);
    }
    const slot = index * this.#slotSize;
    this.#slots.set(payload, slot + PAYLOAD_AT);
    if (address) this.#slots.set(address, slot + ADDRESS_AT);
    if (control) this.#slots.set(control, slot + CONTROL_AT);
    this.#setLengths(index, address?.length ?? 0, control?.length ?? 0, payload.length);
  }

  #makeRoom(index: number): void {
    this.#setLengths(index, CONTROL_AT - ADDRESS_AT, PAYLOAD_AT - CONTROL_AT, this.payloadSize);
  }

  #setLengths(index: number, address: number, control: number, payload: number): void {
    this.headers.writeUInt32LE(address, index * HEADER_SIZE + NAME_LENGTH);
    this.headers.writeUInt32LE(control, index * HEADER_SIZE + CONTROL_LENGTH);
    this.#slots.writeUInt32LE(payload, index * this.#slotSize + IOV_LENGTH);
  }
}
