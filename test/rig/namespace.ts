import { Child, type ChildOptions } from './child.js';

// The namespace has no name in the file system: this script holds it. When its input ends, as it
// does however the rig's process dies, it kills what was started in the namespace and exits.
const HOLDER = `
  ip link set lo up && echo ready
  read -r _
  for process in /proc/[0-9]*; do
    pid=\${process#/proc/}
    if [ $pid != $$ ] && [ $pid != $PPID ] && [ $process/ns/net -ef /proc/$$/ns/net ]; then
      kill -9 $pid
    fi
  done`;

/** A network namespace of its own, with only a loopback link at first. */
export class Namespace {
  #closed = false;

  private constructor(private readonly holder: Child) {}

  static async create(): Promise<Namespace> {
    const holder = new Child(['unshare', '--net', 'sh', '-c', HOLDER], { detached: true });
    await holder.printed(/ready/);
    return new Namespace(holder);
  }

  /** Names it to `ip link set … netns` and to nsenter. */
  get path(): string {
    if (this.#closed) throw new Error('The namespace is closed');
    return `/proc/${this.holder.process.pid}/ns/net`;
  }

  /** Put before a command to run it here. nsenter does not fork, so signals reach the command. */
  get prefix(): string[] {
    return ['nsenter', `--net=${this.path}`, '--'];
  }

  /** Starts a program. It is killed with the namespace at the latest. */
  spawn(command: readonly string[], options?: ChildOptions): Child {
    return new Child([...this.prefix, ...command], options);
  }

  /** Runs a program to its end and returns its output. Fails unless the status is 0. */
  run(command: readonly string[], input?: string): Promise<string> {
    return this.spawn(command).output(input);
  }

  /** Runs commands of ip(8), such as `link set eth0 up`, in order. */
  ip(...commands: string[]): Promise<string> {
    return this.run(['ip', '-batch', '-'], `${commands.join('\n')}\n`);
  }

  /** The result of an ip(8) `show` command, as its JSON. */
  async show<Row = Record<string, unknown>>(command: string): Promise<Row[]> {
    return JSON.parse(await this.run(['ip', '-json', ...command.split(' ')])) as Row[];
  }

  nft(commands: string): Promise<string> {
    return this.run(['nft', '-f', '-'], `${commands}\n`);
  }

  /** `name` is a path below /proc/sys/net. */
  async sysctl(name: string): Promise<string> {
    return (await this.run(['cat', `/proc/sys/net/${name}`])).trim();
  }

  async setSysctl(name: string, value: string | number): Promise<void> {
    await this.run(['tee', `/proc/sys/net/${name}`], String(value));
  }

  /** Whether one ping is answered in time. */
  async reaches(address: string, timeoutSeconds = 1): Promise<boolean> {
    const ping = this.spawn(['ping', '-n', '-c1', `-W${timeoutSeconds}`, address]);
    return (await ping.exited) === 0;
  }

  async close(): Promise<void> {
    this.#closed = true;
    this.holder.process.stdin.end();
    await this.holder.exited;
  }
}
