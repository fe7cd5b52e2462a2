import type { Notice } from '@gosset/experiment';
import type { VNode } from 'preact';
import { countOf, shorten } from '../format';
import { describeKeys } from '../study/factors';
import type { Study } from '../study/study';

const mostNotices = 100;

interface NoticesProps {
  readonly study: Study;
  readonly notices: readonly Notice[];
  readonly kind: 'warning' | 'failure';
}

/** Warnings or failures, each with how often and where it arose. */
export function Notices({ study, notices, kind }: NoticesProps): VNode {
  const rest = notices.length - mostNotices;
  return (
    <ul class="notices">
      {notices.slice(0, mostNotices).map((notice) => (
        <li class={`notice ${kind}`}>
          <p>{shorten(notice.message, 2000)}</p>
          <p class="soft small">{whereabouts(notice, study)}</p>
        </li>
      ))}
      {rest > 0 && <li class="soft">And {countOf(rest, 'other message')}.</li>}
    </ul>
  );
}

function whereabouts({ count, cells, examples }: Notice, { analysis, factors }: Study): string {
  const { counts } = analysis;
  if (counts.replications <= 1 || !examples.length) return '';
  const replicated = counts.replications > counts.cells;
  const columns = factors.map(({ column }) => column);
  const places = examples
    .slice(0, 3)
    .map(({ keys, replication }) =>
      [describeKeys(keys, columns), replicated && replication > 0 && `replication ${replication}`]
        .filter(Boolean)
        .join(', '),
    );
  const reach =
    replicated && count
      ? `${countOf(count, 'replication')} in ${countOf(cells, 'cell')}`
      : countOf(cells, 'cell');
  return `${reach}${Math.max(count, cells) > places.length ? ', such as' : ':'} ${places.join('; ')}.`;
}
