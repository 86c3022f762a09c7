import { bindLibrary, koffi, lazy } from './native.js';
import { SystemError } from './system-error.js';

interface Libc {
  socket(family: number, type: number, protocol: number): number;
  bind(fd: number, address: Buffer, length: number): number;
  connect(fd: number, address: Buffer, length: number): number;
  getsockname(fd: number, address: Buffer, length: Uint32Array): number;
  setsockopt(fd: number, level: number, name: number, value: Buffer, length: number): number;
  getsockopt(fd: number, level: number, name: number, to: Int32Array, length: Uint32Array): number;
  send(fd: number, data: Uint8Array, length: number, flags: number): number;
  recv(fd: number, data: Buffer, length: number, flags: number): number;
  sendmmsg(fd: number, messages: Buffer, count: number, flags: number): number;
  recvmmsg(fd: number, messages: Buffer, count: number, flags: number, timeout: null): number;
  ioctl(fd: number, request: number, argument: Buffer | null): number;
  close(fd: number): number;
}

/** The C library that Node itself is linked with, whichever that is. */
export const libc = lazy(() =>
  bindLibrary<Libc>(null, {
    socket: 'int socket(int, int, int)',
    bind: 'int bind(int, const void *, uint32_t)',
    connect: 'int connect(int, const void *, uint32_t)',
    getsockname: 'int getsockname(int, void *, void *)',
    setsockopt: 'int setsockopt(int, int, int, const void *, uint32_t)',
    getsockopt: 'int getsockopt(int, int, int, void *, void *)',
    send: 'long send(int, const void *, size_t, int)',
    recv: 'long recv(int, void *, size_t, int)',
    sendmmsg: 'int sendmmsg(int, void *, unsigned int, int)',
    recvmmsg: 'int recvmmsg(int, void *, unsigned int, int, void *)',
    ioctl: 'int ioctl(int, unsigned long, void *)',
    close: 'int close(int)',
  }),
);

/** Turns the -1 of a failed call into an error that says what was being done. */
export function checked(result: number, action: string): number {
  if (result < 0) throw new SystemError(action, koffi().errno());
  return result;
}

/** Where a buffer lies, for structures that hold pointers. The caller keeps the buffer alive. */
export const addressOf = (buffer: Buffer): bigint => koffi().address(buffer);
