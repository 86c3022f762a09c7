/**
 * The agent, or a command on its store, cannot run as it was told to. The message says what to do,
 * and may have several lines.
 */
export class SetupError extends Error {
  override readonly name = 'SetupError';
}
