export type Tone = 'good' | 'warn' | 'bad' | 'idle';

export const formatNumber = (value: number | bigint) => value.toLocaleString('en');

export const counted = (count: number, noun: string) =>
  `${formatNumber(count)} ${noun}${count === 1 ? '' : 's'}`;

const twoDigits = (value: number) => String(value).padStart(2, '0');

/** In the browser's time zone, with the date unless it is today. */
export function formatTime(time: number | string): string {
  const date = new Date(time);
  const clock = [date.getHours(), date.getMinutes(), date.getSeconds()].map(twoDigits).join(':');
  if (date.toDateString() === new Date().toDateString()) return clock;
  const day = [date.getFullYear(), date.getMonth() + 1, date.getDate()].map(twoDigits).join('-');
  return `${day} ${clock}`;
}

const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P', 'E'];

/** To three digits, with an SI prefix: `12.5 kbit/s`. */
export function formatQuantity(value: number, unit: string): string {
  const rounded = Number(value.toPrecision(3));
  const power = Math.max(0, Math.floor(Math.log10(rounded) / 3));
  return `${Number((rounded / 1000 ** power).toFixed(2))} ${PREFIXES[power]}${unit}`;
}
