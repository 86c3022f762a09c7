import { resolve } from 'node:path';
import { stringify } from 'yaml';
import type { SimulatedDevice } from './simulation.js';

type Device = Pick<SimulatedDevice, 'name' | 'netconfPort' | 'restconfPort' | 'login'>;

/** For Ansible. A play speaks NETCONF, or RESTCONF if it sets the connection to `httpapi`. */
export function inventoryOf(devices: readonly [Device, ...Device[]], passwordFile?: string) {
  const { host, username } = devices[0].login;
  const hosts = devices.map(
    ({ name, netconfPort, restconfPort }) =>
      [name, { ansible_port: netconfPort, ansible_httpapi_port: restconfPort }] as const,
  );
  const vars = {
    ansible_host: host,
    ansible_connection: 'ansible.netcommon.netconf',
    ansible_network_os:
      "ansible.netcommon.{{ 'restconf' if 'httpapi' in ansible_connection else 'default' }}",
    ansible_httpapi_use_ssl: true,
    // The keys are new with each temporary state directory.
    ansible_httpapi_validate_certs: false,
    ansible_host_key_checking: false,
    // An inventory is often shared, so the password stays in its own file.
    ...(passwordFile !== undefined && {
      ansible_user: username,
      ansible_password: "{{ lookup('file', password_file) }}",
      password_file: resolve(passwordFile),
    }),
  };
  return stringify({ simulated: { vars, hosts: Object.fromEntries(hosts) } }, { lineWidth: 0 });
}
