/** A module with annotations, and a node of each kind for them to be on. */
export const NOTEBOOK = `module notebook {
  yang-version 1.1;
  namespace "urn:example:notebook";
  prefix nb;
  import ietf-yang-metadata { prefix md; }
  md:annotation note { type string; }
  md:annotation stars { type uint8; }
  leaf title { type string; }
  leaf-list label { type string; }
  container book {
    leaf owner { type string; }
    leaf password { type string; }
    leaf size { type uint8; default 5; }
    leaf-list tag { type string; ordered-by user; }
    container cover { leaf colour { type string; } }
    choice binding {
      leaf glue { type string; }
      leaf-list ring { type uint8; }
    }
    list page {
      key number;
      leaf number { type uint8; }
      leaf text { type string; }
      leaf-list word { type string; }
      anydata sketch;
    }
  }
}`;

export const note = (text: string) => ({ 'notebook:note': text });
