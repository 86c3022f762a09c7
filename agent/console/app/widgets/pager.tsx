import { formatNumber } from '../../../views/format.js';

export const PAGE_SIZE = 50;

/** One entry more than a page, which tells whether another page follows. */
export const pageQuery = (offset: number) => ({ offset, limit: PAGE_SIZE + 1 });

export const pageOf = <T,>(entries: readonly T[] = []) => ({
  entries: entries.slice(0, PAGE_SIZE),
  more: entries.length > PAGE_SIZE,
});

interface Props {
  readonly offset: number;
  readonly count: number;
  readonly more: boolean;
  readonly onMove: (offset: number) => void;
}

const LAST_OFFSET = 2 ** 32 - 1;

export function Pager({ offset, count, more, onMove }: Props) {
  if (offset === 0 && !more) return null;
  const move = (to: number) => onMove(Math.min(Math.max(0, Math.floor(to)), LAST_OFFSET));
  return (
    <div class="bar pager">
      <span class="muted grow" role="status">
        {count === 0
          ? 'Past the end'
          : `${formatNumber(offset + 1)} to ${formatNumber(offset + count)}`}
      </span>
      <input
        type="number"
        min={1}
        aria-label="Go to row"
        placeholder="Go to row"
        onChange={({ currentTarget }) => currentTarget.value && move(+currentTarget.value - 1)}
      />
      <button disabled={offset === 0} onClick={() => move(offset - PAGE_SIZE)}>
        Previous
      </button>
      <button disabled={!more} onClick={() => move(offset + PAGE_SIZE)}>
        Next
      </button>
    </div>
  );
}
