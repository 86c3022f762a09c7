// A model with a node of each kind that filters, access rules and subscriptions must tell apart.
import { agentSchemaOf } from './services.js';

export const SITE = `module site {
  yang-version 1.1; namespace "urn:example:site"; prefix s;
  import ietf-netconf-acm { prefix nacm; }
  identity medium; identity copper { base medium; } identity fibre { base medium; }
  leaf motto { type string; }
  container site {
    leaf name { type string; }
    leaf mode { type enumeration { enum plain; enum fancy; } default plain; }
    leaf-list tag { type string; }
    leaf-list probe { type uint16; default 80; default 443; }
    leaf uptime { type uint32; config false; }
    container ssh { presence "on"; leaf port { type uint16; default 22; } }
    container vault { nacm:default-deny-all; leaf secret { type string; } }
    leaf serial { nacm:default-deny-write; type string; }
    choice clock { leaf server { type string; } container local { leaf drift { type int8; } } }
    list port {
      key name;
      unique label;
      leaf name { type string; }
      leaf label { type string; }
      leaf mtu { type uint16; default 1500; }
      leaf medium { type identityref { base medium; } }
      leaf colour { when "/site/mode = 'fancy'"; type string; default red; }
      leaf status { type string; config false; default up; }
      container counters { config false; leaf packets { type uint32; } }
      list unit { key id; leaf id { type uint8; } leaf vlan { type uint16; } }
      action reset;
      notification flapped { leaf times { type uint8; } }
    }
    list rule { key name; ordered-by user; leaf name { type string; } leaf action { type string; } }
    list route {
      key "vrf prefix";
      leaf vrf { type string; } leaf prefix { type string; } leaf metric { type uint8; }
    }
  }
  container health {
    config false;
    list alarm { leaf text { type string; } }
    leaf load { type uint8; }
  }
  rpc reboot;
  rpc wipe { nacm:default-deny-all; }
  notification fault { leaf severity { type uint8; } leaf text { type string; } }
  notification intrusion { nacm:default-deny-all; }
}`;

const POWER = `module power {
  namespace "urn:example:power"; prefix p;
  import site { prefix s; }
  augment /s:site { leaf name { type string; } }
}`;

export const siteSchema = agentSchemaOf(SITE, POWER);

export const site = (content: object) => ({ 'site:site': content });
export const siteXml = (content: string) => `<site xmlns="urn:example:site">${content}</site>`;

export const manyPorts = (count: number) =>
  Array.from({ length: count }, (_, index) => ({ name: `p${index}`, label: `l${index}` }));

/** Rules for the group of the user `guest`, each named by its position. */
export const guestRules = (rules: object[], settings: object = {}) => ({
  'ietf-netconf-acm:nacm': {
    ...settings,
    groups: { group: [{ name: 'guests', 'user-name': ['guest'] }] },
    'rule-list': [
      {
        name: 'for-guests',
        group: ['guests'],
        rule: rules.map((rule, index) => ({ name: `r${index}`, ...rule })),
      },
    ],
  },
});

export const deny = (path: string, operations = '*') => ({
  path,
  'access-operations': operations,
  action: 'deny',
});
export const permit = (path: string, operations = '*') => ({
  ...deny(path, operations),
  action: 'permit',
});
