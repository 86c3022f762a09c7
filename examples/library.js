import { compileModel } from 'yangway/yang';

const model = compileModel(`
  module lab {
    namespace "urn:example:lab";
    prefix lab;
    list port {
      key name;
      leaf name { type string; }
      leaf speed { type enumeration { enum auto; enum fixed; } default auto; }
      leaf mtu { type uint16 { range 68..9216; } }
    }
  }`);

const wrong = { 'lab:port': [{ name: 'p1', speed: 'fxed' }] };
for (const { path, suggestion } of model.validate(wrong)) console.log(path, suggestion);

const running = '<port xmlns="urn:example:lab"><name>p1</name><mtu>01500</mtu></port>';
console.log(JSON.stringify(model.parse(running, { withDefaults: true })));

const wanted = { 'lab:port': [{ name: 'p1', mtu: 9000 }] };
const edit = model.createEdit(running, wanted, 'edit-config');
console.log(JSON.stringify(model.applyEdit(running, edit)));
