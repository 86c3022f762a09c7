import { compileModel } from '../../../yang/index.js';

export const MODULE = `module m { yang-version 1.1; namespace "urn:m"; prefix m;
  container c {
    leaf-list text { type string; ordered-by user; }
    leaf name { type string; }
    leaf small { type uint16; }
    leaf big { type uint64; }
    leaf ratio { type decimal64 { fraction-digits 2; } }
    leaf on { type boolean; }
    leaf flag { type empty; }
    leaf-list either { type union { type string { length 1..3; } type int8; type boolean; } ordered-by user; }
    container present { presence "p"; }
    list port { key id; leaf id { type string; } leaf mtu { type uint16; } leaf up { type boolean; } }
    anydata any;
  }
}`;

export const model = compileModel([MODULE]);
