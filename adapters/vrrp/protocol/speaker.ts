import { isDeepStrictEqual } from 'node:util';
import type { Saved } from '../../runtime/engine/engine.js';
import type { ErrorCounts, GroupSpec, PacketError, SpeakerStatus, Traffic } from '../spec.js';
import { judge } from './admission.js';
import type { Environment } from './environment.js';
import { type Footing, type Obstacle, obstacleTo, parametersOf, RECOVERY } from './footing.js';
import { Multipoint } from './multipoint.js';
import { ADVERTISEMENT, type Advertisement, BACKUP_ADVERTISEMENT } from './packet.js';
import { PointToPoint } from './point-to-point.js';
import { StartupDelay } from './startup-delay.js';
import type { Readiness, SyncMember } from './sync-groups.js';
import { VirtualRouter } from './virtual-router.js';

/** One group's part in the protocol: the state machine, its extensions and its statistics. */
export class Speaker implements SyncMember {
  readonly router: VirtualRouter;
  readiness: Readiness = 'starting';
  readonly #delay: StartupDelay;
  readonly #received = noTraffic();
  readonly #sent = noTraffic();
  readonly #errors: ErrorCounts = {};
  #countingSince: number;
  #footing?: Footing;
  #obstacle: Obstacle = 'shutdown';
  #pointToPoint?: PointToPoint;
  #multipoint?: Multipoint;
  #masterTransitions = 0;
  #upSince?: number;
  #lastSource?: string;
  #checksumMismatch?: SpeakerStatus['checksumMismatch'];

  /** It stays in Initialize until `configure` gives it a footing. */
  constructor(
    private readonly environment: Environment,
    private spec: GroupSpec,
  ) {
    this.#countingSince = environment.clock.date();
    this.router = new VirtualRouter(environment.clock, parametersOf(spec), {
      advertise: (priority) => this.#advertise(priority),
      announce: () => environment.announce(),
      onTransition: () => this.#onTransition(),
      onClaim: () => {
        environment.syncGroups.review(this);
        environment.onChange();
      },
    });
    this.#delay = new StartupDelay(environment.clock, () => this.#getReady());
    environment.syncGroups.assign(this, spec.syncGroup);
  }

  configure(spec: GroupSpec, footing: Footing): void {
    if (isDeepStrictEqual([spec, footing], [this.spec, this.#footing])) return;
    const obstacle = obstacleTo(spec, footing);
    // The goodbye goes out as the peers knew us.
    if (obstacle) this.#fail(obstacle);
    else if (spec.version !== this.spec.version) this.#stop('shutdown');
    else if (footing.primaryAddress !== this.#footing?.primaryAddress) this.#closeExtensions();
    if (spec.checksum !== this.spec.checksum) this.#checksumMismatch = undefined;
    [this.spec, this.#footing] = [spec, footing];
    this.environment.syncGroups.assign(this, spec.syncGroup);

    const wasRunning = this.router.state !== 'initialize';
    if (wasRunning) this.#openExtensions();
    this.router.configure(parametersOf(spec, footing));
    if (wasRunning) {
      if (spec.pointToPoint) this.#pointToPoint?.configure(spec.pointToPoint);
      this.#follow();
    } else if (!obstacle) {
      this.#getReady();
    }
    this.environment.onChange();
  }

  start(): void {
    if (this.router.state === 'initialize') this.router.start(RECOVERY[this.#obstacle]);
  }

  holdBack(): void {
    if (this.router.state === 'initialize' && this.#obstacle === 'sync-group') return;
    this.#stop('sync-group');
    this.environment.onChange();
  }

  /** Says goodbye, and leaves its sync group. */
  close(): void {
    this.environment.syncGroups.assign(this, undefined);
    this.#fail('shutdown');
  }

  receive(advertisement: Advertisement): void {
    const { source, type, priority, interval } = advertisement;
    const { router } = this;
    if (router.state === 'initialize' || source === router.parameters.address) return;
    const { errors, isAdmitted } = judge(advertisement, this.spec);
    for (const error of errors) this.countError(error, source);
    if (!isAdmitted) return;
    count(this.#received, advertisement);
    this.#noteChecksum(advertisement);
    this.#pointToPoint?.hear(advertisement);
    if (type === ADVERTISEMENT) {
      const master = router.master?.address;
      this.#lastSource = source;
      router.receive({ address: source, priority }, interval);
      this.#multipoint?.hear(advertisement);
      this.environment.syncGroups.review(this);
      if (master !== router.master?.address) this.environment.onChange();
    }
    this.#follow();
  }

  countError(error: PacketError, source: string): void {
    this.#errors[error] = (this.#errors[error] ?? 0) + 1;
    this.environment.onError(error, source);
  }

  status(): SpeakerStatus {
    const { state, parameters, master, lastEvent, newMasterReason } = this.router;
    return {
      ...{ state, lastEvent, newMasterReason, priority: parameters.priority },
      master: state === 'master' ? parameters.address : master?.address,
      lastSource: this.#lastSource,
      upSince: this.#upSince,
      masterDownInterval: this.router.masterDownInterval,
      skewTime: this.router.skewTime,
      masterTransitions: this.#masterTransitions,
      countingSince: this.#countingSince,
      received: { ...this.#received },
      sent: { ...this.#sent },
      errors: { ...this.#errors },
      checksumMismatch: this.#checksumMismatch,
      pointToPoint: this.#pointToPoint?.status(),
      multipoint: this.#multipoint?.status(),
    };
  }

  save() {
    return {
      router: this.router.save(),
      footing: this.#footing,
      obstacle: this.#obstacle,
      readiness: this.readiness,
      delay: this.#delay.save(),
      received: this.#received,
      sent: this.#sent,
      errors: this.#errors,
      countingSince: this.#countingSince,
      masterTransitions: this.#masterTransitions,
      upSince: this.#upSince,
      lastSource: this.#lastSource,
      checksumMismatch: this.#checksumMismatch,
      pointToPoint: this.#pointToPoint?.save(),
      multipoint: this.#multipoint?.save(),
    };
  }

  restore(saved: Saved<Speaker>): void {
    this.router.restore(saved.router);
    this.#footing = saved.footing;
    this.#obstacle = saved.obstacle;
    this.readiness = saved.readiness;
    this.#delay.restore(saved.delay);
    Object.assign(this.#received, saved.received);
    Object.assign(this.#sent, saved.sent);
    Object.assign(this.#errors, saved.errors);
    this.#countingSince = saved.countingSince;
    this.#masterTransitions = saved.masterTransitions;
    this.#upSince = saved.upSince;
    this.#lastSource = saved.lastSource;
    this.#checksumMismatch = saved.checksumMismatch;
    if (this.router.state !== 'initialize') this.#openExtensions();
    if (saved.pointToPoint) this.#pointToPoint?.restore(saved.pointToPoint);
    if (saved.multipoint) this.#multipoint?.restore(saved.multipoint);
  }

  #stop(obstacle: Obstacle): void {
    this.#obstacle = obstacle;
    this.router.stop(obstacle);
  }

  #fail(obstacle: Obstacle): void {
    this.readiness = 'unfit';
    this.#delay.reset();
    this.#stop(obstacle);
  }

  /** In Initialize, with no obstacle of its own. The owner never waits (RFC 9568 6.4.1). */
  #getReady(): void {
    const isOver = this.#delay.isOver((!this.#footing?.isOwner && this.spec.startupDelay) || 0);
    this.readiness = isOver ? 'ready' : 'starting';
    if (!isOver) this.#stop('startup-delay');
    else if (!this.router.parameters.isSynchronized) this.start();
    this.environment.syncGroups.review(this);
  }

  #onTransition(): void {
    const { state } = this.router;
    if (state === 'master') this.#masterTransitions++;
    if (state === 'initialize') {
      this.#upSince = undefined;
      this.#closeExtensions();
    } else {
      this.#upSince ??= this.environment.clock.date();
      this.#openExtensions();
      this.#follow();
    }
    this.environment.onTransition();
  }

  /** Those that the configuration names, and no others. */
  #openExtensions(): void {
    const { environment, router } = this;
    const { pointToPoint, multipoint } = this.spec;
    const sendAsBackup = (priority: number, interval: number) =>
      this.#send({ type: BACKUP_ADVERTISEMENT, priority, interval });
    this.#closeExtensions({ pointToPoint, multipoint });
    if (pointToPoint) {
      this.#pointToPoint ??= new PointToPoint(environment, router, pointToPoint, sendAsBackup);
    }
    if (multipoint) {
      (this.#multipoint ??= new Multipoint(environment, router, multipoint)).configure(multipoint);
    }
  }

  #closeExtensions(except: Pick<GroupSpec, 'pointToPoint' | 'multipoint'> = {}): void {
    if (!except.pointToPoint) {
      this.#pointToPoint?.close();
      this.#pointToPoint = undefined;
    }
    if (!except.multipoint) {
      this.#multipoint?.close();
      this.#multipoint = undefined;
    }
  }

  #follow(): void {
    this.#pointToPoint?.follow();
    this.#multipoint?.follow();
  }

  #advertise(priority: number): void {
    this.#multipoint?.follow();
    const discriminators = (priority > 0 && this.#multipoint?.discriminators) || [undefined];
    for (const discriminator of discriminators) {
      this.#send({ type: ADVERTISEMENT, priority, interval: this.spec.interval, discriminator });
    }
  }

  #send(fields: Pick<Advertisement, 'type' | 'priority' | 'interval' | 'discriminator'>): void {
    const { version, vrid, addresses, checksum } = this.spec;
    const source = this.router.parameters.address;
    const advertisement = { ...fields, source, version, vrid, addresses, checksum };
    if (this.environment.send(advertisement)) count(this.#sent, advertisement);
  }

  #noteChecksum(advertisement: Advertisement): void {
    const { source: peer, checksum: form } = advertisement;
    const known = this.#checksumMismatch?.peer;
    if (form === undefined) return;
    if (form !== this.spec.checksum) {
      this.#checksumMismatch = { peer, form };
      if (peer !== known) this.environment.onOtherChecksum(advertisement);
    } else if (peer === known) {
      this.#checksumMismatch = undefined;
    }
    if (known !== this.#checksumMismatch?.peer) this.environment.onChange();
  }
}

const noTraffic = (): Traffic => ({ advertisements: 0, backupAdvertisements: 0, priorityZero: 0 });

function count(traffic: Traffic, { type, priority }: Advertisement): void {
  traffic[type === ADVERTISEMENT ? 'advertisements' : 'backupAdvertisements']++;
  if (priority === 0) traffic.priorityZero++;
}
