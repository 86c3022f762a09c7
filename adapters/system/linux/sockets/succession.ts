import { SO_REUSEADDR, type Socket, SOL_SOCKET } from './socket.js';

/**
 * How UDP ports pass from a running process to its heir, with no moment in which they are closed.
 * Linux lets two sockets have a port while both say SO_REUSEADDR, and delivers to the later one.
 */
class Succession {
  /** The UDP sockets of this process. */
  readonly ports = new Set<Socket>();
  #postponed?: (() => void)[];
  #isTakingOver = false;

  /** In the running process: lets the heir bind its ports, or with false no longer. */
  offerPorts(isOffered: boolean): void {
    for (const socket of this.ports) socket.setOption(SOL_SOCKET, SO_REUSEADDR, Number(isOffered));
  }

  /** In the heir: until `takeOver`, sockets are made that receive nothing yet. */
  prepare(): void {
    this.#postponed = [];
  }

  /** In the heir, once the ports are offered. */
  takeOver(): void {
    const binds = this.#postponed ?? [];
    this.#postponed = undefined;
    this.#isTakingOver = true;
    for (const bind of binds) bind();
  }

  finish(): void {
    this.#isTakingOver = false;
  }

  /** Runs `bind`, for a socket whose packets a predecessor may have been receiving. */
  bind(socket: Socket, bind: () => void): void {
    if (this.#postponed) {
      this.#postponed.push(() => socket.fd >= 0 && this.bind(socket, bind));
    } else if (this.#isTakingOver) {
      socket.setOption(SOL_SOCKET, SO_REUSEADDR, 1);
      bind();
      socket.setOption(SOL_SOCKET, SO_REUSEADDR, 0);
    } else {
      bind();
    }
  }
}

export const succession = new Succession();
