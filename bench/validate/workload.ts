const PLANS = 12;

const element = (name: string, content: string | number) => `<${name}>${content}</${name}>`;

function session(number: number): string {
  const bytes = [number >> 16, (number >> 8) & 0xff, number & 0xff];
  const leaves = {
    number,
    client: `02:42:00:${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join(':')}`,
    address: `100.${bytes.join('.')}`,
    port: (number % 2048) + 1,
    plan: `plan-${number % PLANS}`,
    floor: 512,
    ceiling: 4096 + (number % 512),
    remark: `session ${number}`,
  };
  return element(
    'session',
    Object.entries(leaves)
      .map(([name, value]) => element(name, value))
      .join(''),
  );
}

/** Valid data for bench-sessions.yang. */
export function workload(entries: number): string {
  const plans = Array.from({ length: PLANS }, (_, at) =>
    element('plan', element('name', `plan-${at}`)),
  );
  const sessions = Array.from({ length: entries }, (_, number) => session(number));
  return `<gateway xmlns="urn:yangway:bench-sessions">${plans.join('')}${sessions.join('')}</gateway>`;
}
