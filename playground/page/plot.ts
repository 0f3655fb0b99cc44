/** Plots that take their colours from the style sheet and their width from their box. */
import uPlot from 'uplot';

export const colour = (name: string) => (): string => getComputedStyle(document.body).getPropertyValue(`--${name}`);

export const axis = (options: uPlot.Axis): uPlot.Axis => ({
  stroke: colour('soft'),
  grid: { stroke: colour('line'), width: 1 },
  ticks: { show: false },
  font: '12px system-ui, sans-serif',
  labelFont: '12px system-ui, sans-serif',
  labelSize: 18,
  ...options,
});

export function plotIn(box: HTMLElement, height: number, options: Omit<uPlot.Options, 'width' | 'height'>): uPlot {
  const plot = new uPlot({ ...options, width: box.clientWidth, height }, undefined, box);
  new ResizeObserver(() => box.clientWidth && plot.setSize({ width: box.clientWidth, height })).observe(box);
  matchMedia('(prefers-color-scheme: dark)').onchange = () => plot.redraw();
  return plot;
}
