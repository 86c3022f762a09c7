import ssh2, { type IdentityCallback, type ParsedKey } from 'ssh2';

/** An SSH agent that signs the login. It is never forwarded to the server. */
export class SshAgent extends ssh2.OpenSSHAgent {
  constructor(
    socketPath: string,
    private readonly onlyKey?: string,
  ) {
    super(socketPath);
  }

  override getIdentities(done: IdentityCallback<ParsedKey>): void {
    const [, blob] = this.onlyKey?.trim().split(/\s+/) ?? [];
    const isWanted = (key: ParsedKey) =>
      this.onlyKey === undefined || key.getPublicSSH().toString('base64') === blob;
    super.getIdentities((error, keys = []) => done(error, (keys as ParsedKey[]).filter(isWanted)));
  }
}
