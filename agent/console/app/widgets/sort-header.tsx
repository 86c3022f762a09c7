export interface Sort {
  readonly by: string;
  readonly isBackwards: boolean;
}

interface Props {
  readonly title: string;
  readonly name?: string;
  readonly sort: Sort | undefined;
  readonly onSort: (sort: Sort | undefined) => void;
}

/** Each click goes on: upwards, downwards, and back to the table's own order. */
export function SortHeader({ title, name = title, sort, onSort }: Props) {
  const own = sort?.by === name ? sort : undefined;
  const next = own?.isBackwards ? undefined : { by: name, isBackwards: own !== undefined };
  return (
    <th aria-sort={own && (own.isBackwards ? 'descending' : 'ascending')}>
      <button class="sort" aria-label={`Sort by ${title}`} onClick={() => onSort(next)}>
        {title}
      </button>
    </th>
  );
}
