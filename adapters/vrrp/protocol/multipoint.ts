import type { Saved } from '../../runtime/engine/engine.js';
import type { Head } from '../../bfd/multipoint/head.js';
import type { OpenTail } from '../../bfd/multipoint/sessions.js';
import type { MultipointSpec, MultipointStatus } from '../spec.js';
import type { Environment } from './environment.js';
import type { Advertisement } from './packet.js';
import type { VirtualRouter } from './virtual-router.js';

interface Announcement {
  readonly head: string;
  readonly discriminator: number;
}

/** draft-mirsky-bfd-p2mp-vrrp-use-case-01 3: the master is the head, and the backups are tails. */
export class Multipoint {
  #head?: Head;
  #tail?: OpenTail & Announcement;
  #announcedAt = 0;

  constructor(
    private readonly environment: Environment,
    private readonly router: VirtualRouter,
    private spec: MultipointSpec,
  ) {}

  /** What to put in each copy of an ADVERTISEMENT. */
  get discriminators(): (number | undefined)[] {
    if (!this.#head) return [undefined];
    const { discriminator } = this.#head;
    return this.spec.plainAdvertisements ? [discriminator, undefined] : [discriminator];
  }

  status(): MultipointStatus | undefined {
    if (this.#head) {
      const { discriminator, state, detectionTime } = this.#head;
      const head = this.router.parameters.address;
      return { role: 'head', head, discriminator, state, detectionTime };
    }
    if (!this.#tail) return undefined;
    const { head, discriminator, tail } = this.#tail;
    const { state, detectionTime } = tail;
    return { role: 'tail', head, discriminator, state, detectionTime };
  }

  configure(spec: MultipointSpec): void {
    this.spec = spec;
    this.#head?.configure(spec.timers);
  }

  /** Call it after the state machine has had the packet. */
  hear({ source, discriminator }: Advertisement): void {
    const { clock } = this.environment;
    if (source !== this.router.master?.address) return;
    if (discriminator === undefined) {
      // It may be the plain copy of one that has the discriminator.
      if (clock.now() - this.#announcedAt > this.router.masterDownInterval) this.#leave();
      return;
    }
    this.#announcedAt = clock.now();
    if (this.#tail?.head === source && this.#tail.discriminator === discriminator) return;
    this.#join({ head: source, discriminator });
  }

  follow(): void {
    const { state, master } = this.router;
    if (this.#tail && this.#tail.head !== master?.address) this.#leave();
    if (state === 'master') this.#head ??= this.environment.bfd.head(this.spec.timers);
    else this.#retire();
  }

  close(): void {
    this.#leave();
    this.#retire();
  }

  save() {
    const open = this.#tail;
    const tail = open && {
      head: open.head,
      discriminator: open.discriminator,
      session: open.tail.save(),
    };
    return { head: this.#head?.save(), tail, announcedAt: this.#announcedAt };
  }

  restore({ head, tail, announcedAt }: Saved<Multipoint>): void {
    this.#announcedAt = announcedAt;
    this.#head = head && this.environment.bfd.head(this.spec.timers, head);
    if (!tail) return;
    this.#join(tail);
    this.#tail?.tail.restore(tail.session);
  }

  #join({ head, discriminator }: Announcement): void {
    const onChange = (failed: boolean) => this.#onTailChange(failed);
    const open = this.environment.bfd.tail(head, discriminator, onChange);
    this.#leave();
    this.#tail = open && { ...open, head, discriminator };
  }

  /** All the tails notice together, so they take turns as after priority 0, on BFD's scale. */
  #onTailChange(failed: boolean): void {
    this.environment.onChange();
    if (!failed || !this.#tail) return;
    this.router.masterFailed(this.router.skewOver(this.#tail.tail.interval / 1000));
  }

  #leave(): void {
    this.#tail?.close();
    this.#tail = undefined;
  }

  #retire(): void {
    this.#head?.retire();
    this.#head = undefined;
  }
}
