import { createContext, type VNode } from 'preact';
import { useContext, useMemo } from 'preact/hooks';
import { drawChart } from '../draw/draw-chart';
import { rowCount, type Drawing } from '../draw/drawing';

/** The width in pixels that charts are drawn at. */
export const ChartWidth = createContext(920);

export function Figure({ chart }: { chart: Drawing }): VNode {
  const width = useContext(ChartWidth);
  const picture = useMemo(() => pictureOf(chart, width), [chart, width]);
  const file = chart.title
    .toLowerCase()
    .replace(/[^\p{L}\d]+/gu, '-')
    .replace(/^-|-$/g, '')
    .slice(0, 80);
  return (
    <figure class="card">
      <div class="card-head">
        <h3>{chart.title}</h3>
        {picture.type === 'svg' && (
          <button type="button" class="quiet" data-save-svg={`${file || 'chart'}.svg`}>
            Download SVG
          </button>
        )}
      </div>
      <div class="picture">{picture}</div>
      {chart.caption && <figcaption>{chart.caption}</figcaption>}
    </figure>
  );
}

/** A plugin's faulty chart must not cost its user the rest of the page. */
function pictureOf(chart: Drawing, width: number): VNode {
  try {
    return rowCount(chart) ? drawChart(chart, width) : <p class="soft">There are no values to draw.</p>;
  } catch (error) {
    return <p class="notice failure">This chart could not be drawn: {(error as Error).message}</p>;
  }
}
