// `yangway/client`: NETCONF over SSH, for any server.
export { connect } from './checked-connect.js';
export { type FailureCode, NetconfError, RpcError, type RpcErrorDetail } from './errors.js';
export type {
  ConnectOptions,
  Datastore,
  Filter,
  HostKey,
  NetconfSession,
  Notification,
  Page,
  PageOptions,
  RequestOptions,
} from './types.js';
