/** A host with ports, and guests that each have a schema mounted. */
export const HOST = `module host {
  yang-version 1.1;
  namespace "urn:example:host";
  prefix h;
  import ietf-yang-schema-mount { prefix yangmnt; }
  import ports { prefix p; }
  augment /p:ports/p:port { leaf guest { type string; } }
  list guest {
    key name;
    leaf name { type string; }
    container root { yangmnt:mount-point guest; }
  }
  list slot {
    key id;
    leaf id { type uint8; }
    yangmnt:mount-point slot;
  }
}`;

export const PORTS = `module ports {
  yang-version 1.1;
  namespace "urn:example:ports";
  prefix p;
  container ports {
    list port {
      key name;
      leaf name { type string; }
      leaf speed { type uint8; }
    }
  }
}`;

export const APP = `module app {
  yang-version 1.1;
  namespace "urn:example:app";
  prefix a;
  import ports { prefix p; }
  feature turbo;
  identity mode;
  identity fast { base mode; }
  identity slow { base mode; }
  container app {
    leaf mode { type identityref { base mode; } }
    leaf burst { when "derived-from-or-self(/a:app/a:mode, 'a:fast')"; type uint8; }
    leaf turbo { if-feature turbo; type boolean; }
    leaf level { type uint8; default 3; }
    leaf-list uplink { type leafref { path "/p:ports/p:port/p:name"; } }
    leaf near { type leafref { path "../../p:ports/p:port/p:name"; } }
    leaf first { type leafref { path "/a:job/a:name"; } }
    leaf-list tag { type string; }
    leaf main { type leafref { path "/a:app/a:tag"; } }
    leaf target { type instance-identifier; }
    leaf ports { type uint8; must ". = count(/p:ports/p:port)"; }
    leaf jobs { type uint8; must ". = count(/a:job)"; }
    leaf speed { type uint8; must ". = /p:ports/p:port[1]/p:speed"; }
    leaf alone { type empty; must "not(../../..) and not(/*[local-name() = 'id'])"; }
  }
  list job {
    key name;
    leaf name { type string; }
    leaf command { type string; mandatory true; }
  }
  rpc run {
    input { leaf job { type leafref { path "/a:job/a:name"; } } }
    output { leaf mode { type identityref { base mode; } } }
  }
  notification done { leaf job { type string; } }
}`;

export const MODULES = { 'host.yang': HOST, 'ports.yang': PORTS, 'app.yang': APP };

export const OWN_PORTS = '/p:ports/p:port[h:guest = current()/../h:name]';

/** Each module is `name`, or `name+feature`. */
export function libraryXml(...modules: string[]): string {
  const entries = modules.map((module) => {
    const [name, feature] = module.split('+');
    const features = feature ? `<feature>${feature}</feature>` : '';
    return `<module><name>${name}</name><namespace>urn:example:${name}</namespace>${features}</module>`;
  });
  const xmlns = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-library"';
  return `<yang-library ${xmlns}>
      <module-set><name>all</name>${entries.join('')}</module-set><content-id>1</content-id>
    </yang-library>
    <modules-state ${xmlns}><module-set-id>1</module-set-id></modules-state>`;
}

export const shared = (...references: string[]) =>
  `<shared-schema>${references.map((it) => `<parent-reference>${it}</parent-reference>`).join('')}</shared-schema>`;

/** By label, what follows it in an entry. */
export function mountsXml(points: Record<string, string>, module = 'host'): string {
  const entries = Object.entries(points).map(
    ([label, rest]) =>
      `<mount-point><module>${module}</module><label>${label}</label>${rest}</mount-point>`,
  );
  return `<schema-mounts xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-schema-mount">
      <namespace><prefix>p</prefix><uri>urn:example:ports</uri></namespace>
      <namespace><prefix>h</prefix><uri>urn:example:host</uri></namespace>
      ${entries.join('')}
    </schema-mounts>`;
}

export const EXT_DATA =
  libraryXml('app', 'ports', 'host') + mountsXml({ guest: shared(OWN_PORTS), slot: '<inline/>' });

export const PORT_DATA = {
  'ports:ports': {
    port: [
      { name: 'p1', speed: 1, 'host:guest': 'blue' },
      { name: 'p2', speed: 2, 'host:guest': 'red' },
      { name: 'p3', speed: 3 },
    ],
  },
};

export const JOB = { 'app:job': [{ name: 'j', command: 'c' }] };
