import { formatNumber } from '../../../views/format.js';
import { PAGE_SIZE } from '../../replies.js';

/** Of a list. `matches` is undefined if there are too many to count. */
export function Length({ total, matches }: { total: number; matches?: number }) {
  const part = matches === undefined ? 'many' : formatNumber(matches);
  return (
    <span class="badge idle length">
      {matches === total ? part : `${part} of ${formatNumber(total)}`}
    </span>
  );
}

interface Props {
  readonly offset: number;
  readonly count: number;
  readonly more: boolean;
  /** How many there are on all pages, if that is known. */
  readonly of?: number;
  readonly size?: number;
  readonly onMove: (offset: number) => void;
}

const LAST_OFFSET = 2 ** 32 - 1;

export function Pager({ offset, count, more, of, size = PAGE_SIZE, onMove }: Props) {
  if (offset === 0 && !more) return null;
  const move = (to: number) => onMove(Math.min(Math.max(0, Math.floor(to)), LAST_OFFSET));
  return (
    <div class="bar pager">
      <span class="muted grow" role="status">
        {count === 0
          ? 'Past the end'
          : `${formatNumber(offset + 1)} to ${formatNumber(offset + count)}`}
        {count > 0 && of !== undefined && ` of ${formatNumber(of)}`}
      </span>
      <input
        type="number"
        min={1}
        aria-label="Go to row"
        placeholder="Go to row"
        onChange={({ currentTarget }) => currentTarget.value && move(+currentTarget.value - 1)}
      />
      <button disabled={offset === 0} onClick={() => move(offset - size)}>
        Previous
      </button>
      <button disabled={!more} onClick={() => move(offset + size)}>
        Next
      </button>
    </div>
  );
}
