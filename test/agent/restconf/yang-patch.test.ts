import { expect, it } from 'vitest';
import {
  absent,
  ARTIST,
  ARTIST_PATH,
  CONFIG,
  error,
  LOW_TIDE,
  MUSEUM,
  NS,
  openMuseum,
  seen,
  TOUR,
  XML,
} from './museum.js';

const { client, config, log } = await openMuseum();
const YP = 'xmlns="urn:ietf:params:xml:ns:yang:ietf-yang-patch"';

async function patch(path: string, ...edits: object[]) {
  const edit = edits.map((each, index) => ({ 'edit-id': `e${index + 1}`, ...each }));
  const body = { 'ietf-yang-patch:yang-patch': { 'patch-id': 'p', comment: 'rehang', edit } };
  const headers = { 'content-type': 'application/yang-patch+json' };
  return seen(await client.send('PATCH', path, { body, headers }));
}

const outcome = (status: number, content: object) => ({
  status,
  json: { 'ietf-yang-patch:yang-patch-status': { 'patch-id': 'p', ...content } },
});
const OK = outcome(200, { ok: [null] });
const editFailed = (status: number, id: string, fault: object) =>
  outcome(status, { 'edit-status': { edit: [{ 'edit-id': id, errors: { error: [fault] } }] } });
const create = (title: string, more = {}) => ({
  operation: 'create',
  target: `/work=${encodeURIComponent(title)}`,
  value: { work: [{ title, ...more }] },
});
const commits = () => log.lines.filter(({ message, id }) => message === 'commit' && id);

it('reports the edit that failed, in XML (A.1.1)', async () => {
  const edit = (id: string, title: string) =>
    `<edit><edit-id>${id}</edit-id><operation>create</operation><target>/work=${encodeURI(title)}</target>
     <value><work ${NS}><title>${title}</title></work></value></edit>`;
  const body = `<yang-patch ${YP}><patch-id>a &lt; b</patch-id>${edit('one', 'New')}${edit('two', 'Low Tide')}</yang-patch>`;
  const headers = { ...XML, 'content-type': 'application/yang-patch+xml' };
  expect(seen(await client.send('PATCH', ARTIST, { body, headers }))).toEqual({
    status: 409,
    xml:
      `<yang-patch-status ${YP}><patch-id>a &lt; b</patch-id><edit-status><edit><edit-id>two</edit-id><errors><error>` +
      '<error-type>application</error-type><error-tag>data-exists</error-tag><error-path xmlns:mu="urn:example:museum">' +
      "/mu:museum/mu:collection/mu:artist[mu:name='Ada Roth']/mu:work[mu:title='Low Tide']</error-path>" +
      `<error-message>Cannot create ${ARTIST_PATH}/work[title='Low Tide']: it already exists.</error-message>` +
      '</error></errors></edit></edit-status></yang-patch-status>',
  });
  expect(await config()).toEqual({ [MUSEUM]: CONFIG });
});

it('makes several edits as one commit, named in the audit log (A.1.2)', async () => {
  const before = commits().length;
  expect(await patch(ARTIST, create('Moor'), create('Night, 1/2'))).toEqual(OK);
  expect(await config(`${ARTIST}/work`)).toEqual({
    'example-museum:work': [LOW_TIDE, { title: 'Moor' }, { title: 'Night, 1/2' }],
  });
  expect(commits().slice(before)).toMatchObject([{ comment: 'YANG Patch p: rehang' }]);
});

it('inserts and moves (A.1.3, A.1.4)', async () => {
  const value = { 'example-museum:stop': [{ number: 6 }] };
  const insert = {
    operation: 'insert',
    target: '/stop=6',
    where: 'after',
    point: '/stop=3',
    value,
  };
  const move = { operation: 'move', target: '/stop=3', where: 'before', point: '/stop=2' };
  expect(await patch(TOUR, insert, move)).toEqual(OK);
  expect(await config(`${TOUR}/stop`)).toMatchObject({
    'example-museum:stop': [6, 1, 3, 2].map((number) => ({ number })),
  });
});

it('edits top-level nodes through the datastore (A.1.5)', async () => {
  const motto = { 'example-museum:motto': 'Look' };
  const shelf = { 'example-museum:shelf': [{ building: 'a', room: '', label: 'c' }] };
  expect(
    await patch(
      '',
      { operation: 'merge', target: '/example-museum:motto', value: motto },
      { operation: 'replace', target: '/example-museum:shelf=a,,c', value: shelf },
      { operation: 'delete', target: `/${MUSEUM}` },
      { operation: 'remove', target: `/${MUSEUM}` },
    ),
  ).toEqual(OK);
  expect(await config('')).toEqual({ 'ietf-restconf:data': { ...motto, ...shelf } });
});

it('validates only the end result', async () => {
  const room = (stop: number, name: string) => ({
    operation: 'merge',
    target: `/stop=${stop}/room`,
    value: { 'example-museum:room': name },
  });
  expect(await patch(TOUR, room(1, 'room 2'), room(2, 'room 1'))).toEqual(OK);
  const notUnique = expect.objectContaining({
    'error-app-tag': 'data-not-unique',
    'error-info': { 'yang:non-unique': expect.arrayContaining([expect.stringMatching(/\/room$/)]) },
  });
  expect(await patch(TOUR, room(1, 'room 3'))).toEqual(
    outcome(412, { errors: { error: [notUnique] } }),
  );
});

it('names the edit with a bad value, or with nothing to delete (2.2)', async () => {
  const path = `${ARTIST_PATH}/work[title='Old']`;
  expect(await patch(ARTIST, create('New'), create('Old', { year: 1 }))).toEqual(
    editFailed(
      400,
      'e2',
      error('application', 'invalid-value', '1000', {
        'error-path': `${path}/year`,
        'error-info': { 'ietf-netconf:bad-element': 'year' },
      }),
    ),
  );
  expect(await patch(ARTIST, create('New'), { operation: 'delete', target: '/work=Old' })).toEqual(
    editFailed(
      404,
      'e2',
      error('application', 'data-missing', 'does not exist', { 'error-path': path }),
    ),
  );
  expect(await config()).toEqual({ [MUSEUM]: CONFIG });
});

it('needs one target resource that exists (2.1)', async () => {
  expect(await patch(`${MUSEUM}/collection/artist=B`, create('New'))).toEqual(
    absent("/example-museum:museum/collection/artist[name='B']"),
  );
  expect((await patch(`${MUSEUM}/collection/artist`, create('New'))).status).toBe(400);
});
