import { afterAll, beforeAll, beforeEach } from 'vitest';
import { startAgent, type TestAgent } from '../../support/agent.js';
import { GnmiClient, path, update } from '../../support/gnmi-client.js';

const EXTENSIONS = `module openconfig-extensions { namespace "urn:oc-ext"; prefix oc-ext;
  extension telemetry-atomic; extension openconfig-version { argument semver; } }`;

/** The model of gnmi-depth.md, and more. */
const APP = `module app { yang-version 1.1; namespace "urn:app"; prefix app;
  import openconfig-extensions { prefix oc-ext; }
  organization "Example
    Fruit";
  oc-ext:openconfig-version "1.2.3";
  identity kind; identity round { base kind; }
  container basket {
    leaf name { type string; }
    leaf-list contents { type string; ordered-by user; }
    list fruits { key name;
      leaf name { type string; } leaf-list colors { type string; } leaf size { type string; }
      container origin { leaf country { type string; } leaf city { type string; } } }
    container description { leaf fabric { type string; } }
    container broken { presence "It is"; leaf reason { type string; } }
  }
  container values {
    leaf small { type int8; } leaf big { type uint64; } leaf flag { type boolean; }
    leaf share { type decimal64 { fraction-digits 8; } } leaf blob { type binary; }
    leaf mark { type empty; } leaf kind { type identityref { base kind; } }
    leaf either { type union { type uint8; type string; } }
    leaf retries { type uint8; default 3; must ". < 100"; }
  }
  container grid { list cell { key "x y"; leaf x { type uint8; } leaf y { type uint8; } leaf v { type string; } } }
  container whole { oc-ext:telemetry-atomic; leaf a { type string; } leaf b { type string; } }
}`;

const MORE = `module more { yang-version 1.1; namespace "urn:more"; prefix more;
  import app { prefix app; }
  identity long { base app:kind; }
  augment /app:values { leaf added { type string; } }
  container grid { leaf other { type string; } }
}`;

export const BASKET = {
  contents: ['fruits', 'vegetables'],
  fruits: [
    {
      name: 'apples',
      size: 'XL',
      colors: ['red', 'yellow'],
      origin: { country: 'NL', city: 'Amsterdam' },
    },
    { name: 'orange', size: 'M' },
  ],
  description: { fabric: 'cotton' },
  broken: { reason: 'too heavy' },
};

/** One agent for a file. Each test starts with the basket, and nothing else. */
export function appAgent(...args: string[]) {
  const it = {} as { agent: TestAgent; client: GnmiClient };
  beforeAll(async () => {
    it.agent = await startAgent({
      yang: [EXTENSIONS, APP, MORE],
      args: ['--gnmi-port', '0', ...args],
    });
    it.client = new GnmiClient(it.agent);
  });
  beforeEach(async () => {
    it.client.metadata = { username: it.agent.user, password: it.agent.password };
    await it.client.set({ delete: [path('/')], update: [update('/basket', BASKET)] });
  });
  afterAll(async () => {
    it.client?.close();
    await it.agent?.stop();
  });
  return it;
}
