import type { VNode } from 'preact';
import { unique } from '../collections';
import { shorten } from '../format';
import { planColors } from './colors';
import { withCellValues } from './cell-values';
import type { Drawing } from './drawing';
import { drawLegend } from './legend';
import { drawPanel, facetLabel, isList, planPanel, type Panel } from './panel';
import { placeChart, type PlacedChart } from './points';
import { fontFamily, fontSize, ink, softInk, textWidth, widest } from './theme';

const axisLabelRoom = 20;
const titleLineHeight = 15;
const boldWidening = 1.07;
const narrowestPanel = 220;
const narrowestList = 150;

/** Attributes, not a style sheet, so that a download looks the same in any program. */
const inherited = {
  'font-family': fontFamily,
  'font-size': fontSize,
  'text-anchor': 'middle',
  color: ink,
  fill: ink,
};

/** A chart as one self-contained SVG: legend, panels and axis labels. */
export function drawChart(chart: Drawing, width: number): VNode {
  const placed = placeChart(withCellValues(chart));
  const colors = planColors(placed);
  const legend = drawLegend(placed, colors, width);
  const { levels, panels } = wrapPanels(placed, width);
  const labelWidth = Math.max(...panels.map(({ y }) => y.labelWidth));
  const across = panelsAcross(
    panels.length,
    Math.min(
      chart.panelsAcross ?? Infinity,
      (width - axisLabelRoom) / (labelWidth + (isList(placed) ? narrowestList : narrowestPanel)),
    ),
  );
  const panelWidth = Math.floor((width - axisLabelRoom) / across);
  const drawn = panels.map((panel) => drawPanel(panel, { placed, colors, width: panelWidth, labelWidth }));

  const titles = levels
    .map(facetLabel(chart.facet?.wrap, levels, Infinity))
    .map((title) => breakTitle(title, panelWidth - 10));
  const titleRoom = Math.max(0, ...titles.map((lines) => 8 + titleLineHeight * lines.length));
  const rowHeight = titleRoom + Math.max(...drawn.map(({ height }) => height));
  const bodyHeight = rowHeight * Math.ceil(drawn.length / across);
  const upright = textWidth(chart.y.label) < bodyHeight;
  const top = legend.height + (upright ? 0 : axisLabelRoom);
  const height = Math.ceil(top + bodyHeight + axisLabelRoom);
  const middle = axisLabelRoom + (drawn[0].left + (across - 1) * panelWidth + drawn[0].right) / 2;

  return (
    <svg
      xmlns="http://www.w3.org/2000/svg"
      role="img"
      aria-label={chart.title}
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      {...inherited}
    >
      <rect width={width} height={height} fill="#ffffff" />
      {legend.node}
      {drawn.map(({ contents, left }, place) => (
        <g
          transform={`translate(${axisLabelRoom + (place % across) * panelWidth},${top + titleRoom + Math.floor(place / across) * rowHeight})`}
        >
          {titles[place]?.map((line, index, lines) => (
            <text
              x={Math.max(0, Math.min(left, Math.floor(panelWidth - boldWidening * widest(lines))))}
              y={titleLineHeight * (index + 1 - lines.length)}
              text-anchor="start"
              font-weight="bold"
            >
              {line}
            </text>
          ))}
          {contents}
        </g>
      ))}
      <g fill={softInk}>
        <text x={Math.round(middle)} y={height - 5}>
          {chart.x.label}
        </text>
        {upright ? (
          <text
            transform={`translate(12,${Math.round(top + Math.max(drawn.length > 1 ? bodyHeight / 2 : 0, textWidth(chart.y.label) / 2, (bodyHeight - bottomRoom(panels[0])) / 2))}) rotate(-90)`}
          >
            {chart.y.label}
          </text>
        ) : (
          <text y={top - 6} text-anchor="start">
            {chart.y.label}
          </text>
        )}
      </g>
    </svg>
  );
}

/** One line, or two where one is too long. */
function breakTitle(title: string, width: number): string[] {
  const fitting = Math.floor((title.length * width) / (boldWidening * textWidth(title)));
  if (!(fitting < title.length)) return [title];
  const end = title.lastIndexOf(', ', fitting) + 1 || title.lastIndexOf(' ', fitting) + 1 || fitting;
  return [title.slice(0, end), shorten(title.slice(end).trim(), fitting)];
}

function bottomRoom({ x }: Panel): number {
  return x.bands.length ? x.labelWidth / 2 : 14;
}

/** Rows without the wrapping field, such as a reference line's, go into every panel. */
function wrapPanels(placed: PlacedChart, width: number): { levels: string[]; panels: Panel[] } {
  const levels = unique(placed.layers.flatMap(({ points }) => points.flatMap(({ wrap }) => wrap ?? [])));
  const panels = (levels.length ? levels : [undefined]).map((level) =>
    planPanel(
      placed,
      placed.layers.map((layer) => ({
        ...layer,
        points: layer.points.filter(({ wrap }) => (wrap ?? level) === level),
      })),
      width,
    ),
  );
  return { levels, panels };
}

/** As many as fit, or fewer where that leaves the last row fuller. */
function panelsAcross(count: number, fitting: number): number {
  const rows = Math.ceil(count / Math.max(1, Math.floor(fitting)));
  return Math.ceil(count / rows);
}
