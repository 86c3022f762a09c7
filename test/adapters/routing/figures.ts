// Router R8 of draft-ietf-rtgwg-enterprise-pa-multihoming-02, section 3.
export const net = (group: string) => (group === 'default' ? '::/0' : `2001:db8:0:${group}::/64`);
export const [FROM_A, FROM_B] = ['2001:db8:0:a000::/52', '2001:db8:0:b000::/52'];

const SITE = { a010: 'R2', b010: 'R2', a020: 'R5', b020: 'R5' };

/** Figure 5: the routes of figure 4, each with the next hop that R8 has for its originator. */
export const FIGURE_5: Record<string, Record<string, string>> = {
  [FROM_A]: { 5555: 'R7', default: 'R7' },
  [FROM_B]: { 6666: 'SERb2', default: 'SERb1' },
  '::/0': { ...SITE, 5555: 'R7', 6666: 'SERb2', default: 'SERb1' },
};

export const FIGURE_6: Record<string, Record<string, string>> = {
  [FROM_A]: { ...SITE, 5555: 'R7', 6666: 'SERb2', default: 'R7' },
  [FROM_B]: { ...SITE, 5555: 'R7', 6666: 'SERb2', default: 'SERb1' },
  '::/0': { ...SITE, 5555: 'R7', 6666: 'SERb2', default: 'SERb1' },
};

export const rowsOf = (figure: typeof FIGURE_5) =>
  Object.entries(figure).flatMap(([scope, table]) =>
    Object.entries(table).map(([group, via]) => ({ scope, destination: net(group), via })),
  );
