import type { Experiment, ExperimentState } from '@gosset/experiment';
import { countOf, specText } from '@gosset/report';
import type { VNode } from 'preact';
import { get, send } from '../api/client';
import { useAction } from '../api/hooks';
import { openDraft } from '../editor/draft';
import { goTo } from '../shell/route';
import { Badge } from '../ui/badge';
import { Await, Button, Failure, Page } from '../ui/page';
import { formatTime } from '../ui/time';
import { experimentPath, isUnderWay, nameOf, timeTaken } from './experiment';
import { useLiveState } from './live';
import { Progress } from './progress';
import { Results } from './results';

export function ExperimentPage({ id, part }: { id: string; part?: string }): VNode {
  const live = useLiveState(id);
  const action = useAction();
  const state = live.value;
  const path = experimentPath(id);

  const command = (verb: string) => () => action.run(() => send('POST', `${path}/${verb}`).then(live.reload));
  const copy = async (): Promise<void> =>
    openDraft({ text: specText((await get<Experiment>(path)).spec), uploads: {} });
  const remove = async (): Promise<void> => {
    if (!confirm('Delete this experiment and its results?')) return;
    await send('DELETE', path);
    goTo('experiments');
  };
  const actions = state && (
    <>
      {isUnderWay(state) && <Button onClick={command('cancel')}>Cancel</Button>}
      {state.status === 'cancelled' && (
        <Button look="primary" onClick={command('resume')}>
          Resume
        </Button>
      )}
      <Button onClick={() => action.run(copy)}>Edit a copy</Button>
      {!isUnderWay(state) && (
        <Button look="danger" onClick={() => action.run(remove)}>
          Delete
        </Button>
      )}
    </>
  );

  return (
    <Page
      title={state ? nameOf(state) : 'Experiment'}
      subtitle={state && <Facts state={state} />}
      actions={actions}
    >
      <Failure error={action.error} />
      <Await loaded={live}>
        {(current) => (
          <>
            {current.error && <Failure error={new Error(current.error)} />}
            {(isUnderWay(current) || current.status === 'cancelled') && <Progress state={current} />}
            {current.progress.done > 0 && <Results state={current} part={part} />}
          </>
        )}
      </Await>
    </Page>
  );
}

function Facts({ state }: { state: ExperimentState }): VNode {
  const { cells, total, reused } = state.progress;
  const facts = [
    countOf(cells, 'cell'),
    countOf(total, 'replication') + (reused ? ` (${reused === total ? 'all' : reused} reused)` : ''),
    formatTime(state.createdAt),
    state.status === 'completed' && `took ${timeTaken(state)}`,
  ];
  return (
    <>
      <span role="status">
        <Badge status={state.status} />
      </span>
      {facts.filter(Boolean).join(' · ')}
    </>
  );
}
