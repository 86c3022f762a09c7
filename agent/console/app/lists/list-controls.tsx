import type { ComponentChildren } from 'preact';
import { useId, useState } from 'preact/hooks';
import { valueType } from '../../../../yang/types/describe.js';
import { Rejection } from '../../../../yang/types/rejection.js';
import { textOf } from '../../../../yang/types/value.js';
import { ValueInput } from '../data/value-input.js';
import { parseValue } from '../data/values.js';
import { useSession } from '../session.js';
import { useAction } from '../use-action.js';
import { Notice } from '../widgets/notice.js';
import { SearchBox } from '../widgets/search-box.js';
import { type Filter, type ListQuery, type Operand, TESTS } from './list-query.js';

interface Props {
  readonly name: string;
  readonly operands: readonly Operand[];
  readonly query: ListQuery;
  readonly onChange: (change: Partial<ListQuery>) => void;
  readonly children: ComponentChildren;
}

/** The search and the filters of a list. */
export function ListControls({ name, operands, query, onChange, children }: Props) {
  const [isAdding, setAdding] = useState(false);
  const { search, filters } = query;
  const add = (filter: Filter) => {
    onChange({ filters: [...filters, filter] });
    setAdding(false);
  };
  return (
    <>
      <div class="bar wrapping controls">
        <SearchBox label={name} value={search} onSearch={(text) => onChange({ search: text })} />
        <button aria-label={`Filter ${name}`} onClick={() => setAdding(!isAdding)}>
          Filter
        </button>
        {children}
        {filters.map((filter, index) => {
          const words = `${filter.operand.title} ${filter.test} ${filter.text}`.trim();
          const remove = () => onChange({ filters: filters.toSpliced(index, 1) });
          return (
            <button key={filter} class="chip" aria-label={`Remove: ${words}`} onClick={remove}>
              {words} ×
            </button>
          );
        })}
      </div>
      {isAdding && <FilterForm operands={operands} onAdd={add} />}
    </>
  );
}

function FilterForm({
  operands,
  onAdd,
}: Pick<Props, 'operands'> & { onAdd: (filter: Filter) => void }) {
  const { schema } = useSession();
  const id = useId();
  const [filter, setFilter] = useState<Filter>(blank(operands[0] as Operand));
  const { operand, test, text } = filter;
  const { run, error } = useAction(() => {
    const isExact = test === 'is' || test === 'is not';
    const value = isExact ? parseValue(schema, operand.node, text) : text;
    if (value instanceof Rejection) return Promise.reject(new Error(value.message));
    if (/above|below/.test(test) && !/^-?\d+(\.\d+)?$/.test(text.trim())) {
      return Promise.reject(new Error(`"${text}" is not a number.`));
    }
    return Promise.resolve(onAdd({ ...filter, text: test.endsWith('set') ? '' : textOf(value) }));
  });
  const isNumber = /int\d|decimal/.test(valueType(operand.node.type).kind);
  return (
    <form class="keys" onSubmit={run}>
      <div class="bar wrapping">
        <select
          aria-label="Leaf"
          onInput={(event) =>
            setFilter(blank(operands[event.currentTarget.selectedIndex] as Operand))
          }
        >
          {operands.map(({ path, title }) => (
            <option key={path}>{title}</option>
          ))}
        </select>
        <select
          aria-label="Test"
          value={test}
          onInput={(e) => setFilter({ ...filter, test: e.currentTarget.value as Filter['test'] })}
        >
          {TESTS.filter((each) => isNumber || !/above|below/.test(each)).map((each) => (
            <option key={each}>{each}</option>
          ))}
        </select>
        {!test.endsWith('set') && (
          <>
            <label class="unseen" for={id}>
              Value
            </label>
            <ValueInput
              key={operand.path}
              id={id}
              node={operand.node}
              path={[]}
              text={text}
              placeholder="value"
              isInvalid={error !== undefined}
              onInput={(typed) => setFilter({ ...filter, text: typed })}
            />
          </>
        )}
        <button class="primary">Apply</button>
      </div>
      <Notice tone="bad">{error}</Notice>
    </form>
  );
}

const blank = (operand: Operand): Filter => ({ operand, test: 'is', text: '' });
