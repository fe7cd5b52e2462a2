export { renderReport } from './render-report';

// What the web app shares with the report.
export { unique } from './collections';
export { countOf, formatCount, formatEstimate, formatNumber, inWords } from './format';
export { estimandsOf } from './study/default-charts';
export { factorChart } from './study/factor-chart';
export { describeKeys, type Factor } from './study/factors';
export { heatMap } from './study/heat-map';
export { nestedLoop } from './study/nested-loop';
export { interval95, type Quantity } from './study/quantities';
export type { Held } from './study/slice';
export { axisFactors, studyOf, type Study, type StudyChart } from './study/study';
export { zipPlot } from './study/zip-plot';
export { Opening, partsOf, specText } from './view/analysis-view';
export { attachBehaviour } from './view/behaviour';
export { featuredFitName, FeaturedFitView } from './view/featured-fit';
export { ChartWidth, Figure } from './view/figure';
export { sharedStyles } from './view/styles';
export { Table, type Column } from './view/table';
