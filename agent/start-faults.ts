/** The agent cannot start as it was told to. The message says what to do. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

/** Words the errors of listening, or passes on any other. */
export function explainListenError(error: unknown, flag: string): never {
  const { code, address, port, syscall } = error as NodeJS.ErrnoException & {
    address?: string;
    port?: number;
  };
  if (syscall !== 'listen' && syscall !== 'getaddrinfo') throw error;
  if (code === 'EADDRINUSE') {
    throw new StartError(`Port ${port} on ${address} is in use: stop what uses it, or change ${flag}.`);
  }
  if (code === 'EACCES') {
    throw new StartError(
      `Port ${port} needs root or CAP_NET_BIND_SERVICE: grant it, or set ${flag} above 1023.`,
    );
  }
  throw new StartError(`The address to listen on is not one of this machine's (${code}): change --listen.`);
}

export function explainDirectoryError(error: unknown, directory: string): never {
  const { code } = error as NodeJS.ErrnoException;
  throw new StartError(
    `The state directory ${directory} cannot be written (${code}): choose another with --state-dir.`,
  );
}
