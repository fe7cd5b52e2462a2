import { ChartWidth } from '@gosset/report';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { currentToken, setToken, signInNeeded } from '../api/token';
import { DatasetList } from '../datasets/dataset-list';
import { DatasetPage } from '../datasets/dataset-page';
import { EditorPage } from '../editor/editor-page';
import { StartPage } from '../editor/start-page';
import { ExperimentList } from '../experiments/experiment-list';
import { ExperimentPage } from '../experiments/experiment-page';
import { ScheduleList } from '../schedules/schedule-list';
import { SchedulePage } from '../schedules/schedule-page';
import { linkTo, useRoute } from './route';
import { SignIn } from './sign-in';

const areas = { experiments: 'Experiments', datasets: 'Datasets', schedules: 'Schedules' };

export function App(): VNode {
  const [area = 'experiments', ...rest] = useRoute();
  const [locked, setLocked] = useState(false);
  const [windowWidth, setWindowWidth] = useState(innerWidth);
  useEffect(() => {
    addEventListener(signInNeeded, () => setLocked(true));
    addEventListener('resize', () => setWindowWidth(innerWidth));
  }, []);
  const signOut = (): void => {
    setToken(null);
    setLocked(true);
  };

  return (
    <ChartWidth.Provider value={Math.max(560, Math.min(920, 40 * Math.floor((windowWidth - 90) / 40)))}>
      <header class="masthead">
        <a class="brand" href={linkTo()}>
          <img src="icon.svg" alt="" width="24" height="24" />
          Gosset
        </a>
        {!locked && (
          <>
            <nav aria-label="Main">
              {Object.entries(areas).map(([id, title]) => (
                <a href={linkTo(id)} aria-current={id === area ? 'page' : undefined}>
                  {title}
                </a>
              ))}
            </nav>
            {currentToken() && (
              <button type="button" class="quiet" onClick={signOut}>
                Sign out
              </button>
            )}
            <a class="button" href={linkTo('new')}>
              New experiment
            </a>
          </>
        )}
      </header>
      {locked ? <SignIn onSignedIn={() => setLocked(false)} /> : pageAt(area, rest)}
    </ChartWidth.Provider>
  );
}

function pageAt(area: string, [id, part]: (string | undefined)[]): VNode {
  if (area === 'new') return id ? <EditorPage /> : <StartPage />;
  if (area === 'datasets') return id ? <DatasetPage key={id} name={id} /> : <DatasetList />;
  if (area === 'schedules') return id ? <SchedulePage key={id} name={id} /> : <ScheduleList />;
  return id ? <ExperimentPage key={id} id={id} part={part} /> : <ExperimentList />;
}
