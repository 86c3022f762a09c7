import { describe, expect, it } from 'vitest';
import { loadAgentSchema } from '../../../agent/lifecycle/agent-schema.js';
import { Device } from '../../../agent/shell/device/device.js';
import { runScript } from '../../../agent/shell/script.js';
import { BoundTable } from '../../../agent/views/bound-table.js';
import { VIEWS } from '../../../agent/views/views.js';
import { Model } from '../../../yang/model.js';
import { readXml } from '../../../yang/xml/reader.js';
import { lines } from './office.js';

const schema = loadAgentSchema({});

/** What a command prints, when the server answers every request with this XML. */
async function shown(command: string, xml: string, hasColour = false) {
  const session = { stream: async (_, sink) => readXml(xml, sink, { fragment: true }) };
  let text = '';
  const output = { hasColour, write: (more: string) => void (text += more) };
  const device = new Device({ session: session as never, schema, user: 'admin' });
  await runScript(device, { input: null!, output, errors: output }, command);
  return text;
}

const session = (n: number, state: string) => ({
  interface: 'lan0',
  'dest-addr': `192.0.2.${n}`,
  'session-running': {
    'local-state': state,
    'local-diagnostic': state === 'up' ? 'none' : 'control-expiry',
    'detection-time': 150_000,
  },
});
const link = (name: string, more: object) => ({
  name,
  type: 'iana-if-type:ethernetCsmacd',
  ...more,
});
const bfd = {
  'ietf-bfd-ip-sh:ip-sh': {
    sessions: {
      session: Array.from({ length: 70 }, (_, n) => session(n, n === 60 ? 'down' : 'up')),
    },
  },
};
const ROUTER = new Model(schema).convert(
  {
    'yangway-agent:agent': {
      version: '1.2.3',
      adapter: [
        { name: 'bfd', status: 'running' },
        { name: 'arp', status: 'unavailable', reason: 'no rights' },
      ],
    },
    'ietf-interfaces:interfaces': {
      interface: [
        link('lan0', {
          'oper-status': 'up',
          'ietf-ip:ipv4': { address: [{ ip: '192.0.2.100', 'prefix-length': 24 }] },
          statistics: { 'in-octets': '1500000' },
        }),
        link('lan1', { 'oper-status': 'down', enabled: false, description: 'a\nb\u009b2J' }),
      ],
    },
    'ietf-routing:routing': {
      'control-plane-protocols': {
        'control-plane-protocol': [
          { type: 'ietf-bfd-types:bfdv1', name: 'bfd', 'ietf-bfd:bfd': bfd },
        ],
      },
    },
  },
  { to: 'xml' },
);

describe('views', () => {
  it("name only what the agent's modules have", () => {
    const missing = VIEWS.flatMap(({ tables }) => tables).flatMap((table) => {
      const bound = BoundTable.of(schema, table)!;
      const absent = bound.columns.filter(
        (column) => bound.pathsFor([column]).length === bound.pathsFor([]).length,
      );
      return absent.map(({ title }) => `${table.title}: ${title}`);
    });
    // Both kinds of subscriber share their columns.
    expect(missing).toEqual(['Subscribers of this user plane: User plane']);
  });

  it('put trouble first, in colour', async () => {
    expect((await shown('show bfd', ROUTER)).split('\n').slice(0, 4)).toEqual([
      'BFD sessions, single-hop',
      'Peer        Interface  State  Detects  Diagnostic',
      '192.0.2.60  lan0       down   150 ms   control-expiry',
      '192.0.2.0   lan0       up     150 ms   -',
    ]);
    expect(await shown('show bfd | match down', ROUTER, true)).toContain('\x1b[31mdown\x1b[0m');
  });

  it('let no text of the device drive the terminal', async () => {
    expect(await shown('show interfaces', ROUTER)).toBe(
      lines(
        'Interface  State     Addresses       In      Description',
        'lan0       up        192.0.2.100/24  1.5 MB  -',
        'lan1       disabled  -               -       a\\nb\\u009b2J',
      ),
    );
  });

  it('say why they are empty', async () => {
    expect(await shown('show arp', ROUTER)).toMatch(
      /the adapter arp is unavailable\.\nThere are no ARP entries/,
    );
  });

  it('add up to one screen of health', async () => {
    expect(await shown('show', ROUTER)).toBe(
      lines(
        'Adapters: arp is unavailable (no rights)',
        'BFD sessions, single-hop: 192.0.2.60 lan0 is down (control-expiry)',
        '',
        'Adapters                  1 unavailable, 1 running',
        'BFD sessions, single-hop  1 down, 69 up',
        'Interfaces                1 up, 1 disabled',
        '',
        'yangway 1.2.3',
      ),
    );
  });
});

it('shows data that breaks the schema, and says what it leaves out', async () => {
  const xml = `<interfaces xmlns="urn:ietf:params:xml:ns:yang:ietf-interfaces" at="x"><interface>
    <name>a</name><enabled>maybe</enabled><extra/></interface></interfaces>`;
  expect(await shown('show interfaces interface a', xml)).toMatch(
    /^enabled maybe\nwarning: .*"extra"/,
  );
});
