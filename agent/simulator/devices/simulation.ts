import type { DataInput } from '../../../yang/document/source-file.js';
import type { JsonObject } from '../../../yang/json/cursor.js';
import type { AgentOptions } from '../../options.js';
import type { DeviceControl } from '../behaviour/device-control.js';
import type { ScriptOptions } from '../behaviour/script.js';
import type { DeviceModelOptions } from '../device-model.js';

type ServingOptions = Pick<
  AgentOptions,
  | 'stateDir'
  | 'listen'
  | 'netconfPort'
  | 'restconfPort'
  | 'netconfTlsPort'
  | 'gnmiPort'
  | 'callHome'
  | 'callHomeTls'
  | 'legacyAlgorithms'
  | 'tlsCert'
  | 'tlsKey'
  | 'clientCa'
  | 'certToName'
  | 'certToGroup'
  | 'init'
  | 'limits'
  | 'log'
>;

/** As the flags of `yangway simulate`. A port is the first device's, and is 0 by default. */
export interface SimulationOptions extends DeviceModelOptions, ServingOptions, ScriptOptions {
  /** How many: 1 by default. */
  readonly devices?: number;
  /** Where to write the inventory for Ansible. By default, in the state directory. */
  readonly inventory?: string;
}

export interface DeviceReadOptions {
  /** `running` by default. Only `operational` has state. */
  readonly datastore?: 'running' | 'candidate' | 'startup' | 'operational';
}

/** What `connect` of `yangway/client` takes. */
export interface DeviceLogin {
  readonly host: string;
  readonly port: number;
  readonly username: string;
  /** Absent only if the state directory has users of your own. */
  readonly password?: string;
  readonly hostKey: string;
}

export interface SimulatedDevice extends DeviceControl {
  /** `device-1`, `device-2` and so on. */
  readonly name: string;
  readonly netconfPort: number;
  readonly restconfPort: number;
  readonly netconfTlsPort?: number;
  readonly gnmiPort?: number;
  readonly login: DeviceLogin;
  /** The RFC 7951 value at a path of RESTCONF, or undefined. Without a path, the whole datastore. */
  read<Data = JsonObject>(path?: string, options?: DeviceReadOptions): Promise<Data | undefined>;
  /** Commits data to merge, an `<edit-config>` or a YANG Patch to running, as a client would. */
  edit(edit: DataInput): Promise<void>;
  /** Drops its sessions, and goes back to the initial configuration and the files, with no faults. */
  reset(): Promise<void>;
}

/** Devices of one kind. They have the same users, host keys and certificate. */
export interface Simulation {
  readonly devices: readonly [SimulatedDevice, ...SimulatedDevice[]];
  readonly stateDir: string;
  readonly inventoryFile: string;
  readonly certificateFile: string;
  /** Where the password of `admin` is, if the simulator made that user. */
  readonly adminPasswordFile?: string;
  reloadCertificates(): void;
  /** Stops every device. Without the option `stateDir`, nothing is left of them. */
  close(): Promise<void>;
}
