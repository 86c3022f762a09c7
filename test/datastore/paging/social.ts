// The model and the members that the pagination draft's vector tests (appendix A) ask about.
export const SOCIAL = `module example-social {
  yang-version 1.1; namespace "urn:example:social"; prefix es;
  container members {
    list member {
      key member-id;
      leaf member-id { type string; }
      leaf email-address { type string; }
      container privacy-settings { leaf post-visibility { type string; default public; } }
      leaf-list following { type string; }
      container posts { list post { key timestamp; leaf timestamp { type string; } } }
      container favorites {
        leaf-list uint8-numbers { type uint8; ordered-by user; }
        leaf-list int8-numbers { type int8; ordered-by user; }
        leaf-list uint64-numbers { type uint64; ordered-by user; }
        leaf-list decimal64-numbers { type decimal64 { fraction-digits 5; } ordered-by user; }
        leaf-list bits { type bits { bit zero; bit one; bit two; } ordered-by user; }
      }
      container stats { config false; leaf joined { type string; } }
    }
  }
  container audit-logs {
    config false;
    list audit-log { leaf request { type string; } }
  }
}`;

const posts = (...days: string[]) => ({ post: days.map((timestamp) => ({ timestamp })) });

export const MEMBERS = [
  {
    'member-id': 'alice',
    'email-address': 'alice@example.com',
    following: ['bob', 'eric', 'lin'],
    posts: posts('2020-07-08', '2020-07-09'),
    favorites: { 'uint8-numbers': [17, 13, 11, 7, 5, 3], 'int8-numbers': [-5, -3, -1, 1, 3, 5] },
  },
  {
    'member-id': 'bob',
    'email-address': 'bob@example.com',
    posts: posts('2020-08-14T03:32', '2020-08-14T03:33', '2020-08-14T03:34'),
    favorites: { 'decimal64-numbers': ['3.14159', '2.71828'] },
  },
  {
    'member-id': 'eric',
    'email-address': 'eric@example.com',
    following: ['alice'],
    posts: posts('2020-09-17'),
    favorites: { bits: ['two', 'one', 'zero'] },
  },
  {
    'member-id': 'joe',
    'email-address': 'joe@example.com',
    'privacy-settings': { 'post-visibility': 'unlisted' },
    posts: posts('2020-10-17'),
  },
  {
    'member-id': 'lin',
    'email-address': 'lin@users.example.net',
    'privacy-settings': { 'post-visibility': 'followers-only' },
  },
];

export const JOINED = {
  alice: '2020-07-08',
  bob: '2020-08-14',
  eric: '2020-09-17',
  joe: '2020-10-08',
  lin: '2020-07-09',
};

/** The draft's annotations, by their short names. */
export const marks = (values: object) =>
  Object.fromEntries(
    Object.entries(values).map(([name, value]) => [`ietf-list-pagination:${name}`, value]),
  );
