import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:https';
import type { Socket } from 'node:net';
import type { Log } from '../../datastore/log.js';
import {
  logStalledReader,
  LOOKS_AT_EVENTS,
  LOOKS_AT_REPLY,
  millisecondsBetweenLooks,
} from '../serving/stalls.js';

interface Reader {
  response: ServerResponse;
  progress?: string;
  looks: number;
}

/** Drops each client that takes nothing of what waits for it for `seconds`. */
export function dropStalledReaders(server: Server, seconds: number, log: Log): void {
  const readers = new Map<Socket, Reader>();
  const watch = ({ socket }: IncomingMessage, response: ServerResponse) => {
    const reader = readers.get(socket);
    if (reader) return void (reader.response = response);
    readers.set(socket, { response, looks: 0 });
    socket.once('close', () => readers.delete(socket));
  };
  const look = (reader: Reader, socket: Socket) => {
    const progress = `${socket.bytesWritten} ${socket.writableLength}`;
    const isStalled = socket.writableLength > 0 && progress === reader.progress;
    reader.progress = progress;
    reader.looks = isStalled ? reader.looks + 1 : 0;
    const isStream = reader.response.getHeader('Content-Type') === 'text/event-stream';
    if (reader.looks < (isStream ? LOOKS_AT_EVENTS : LOOKS_AT_REPLY)) return;
    logStalledReader(log, { sourceHost: socket.remoteAddress });
    socket.destroy();
  };
  const timer = setInterval(() => readers.forEach(look), millisecondsBetweenLooks(seconds)).unref();
  server.on('request', watch).on('checkContinue', watch);
  server.once('close', () => clearInterval(timer));
}
