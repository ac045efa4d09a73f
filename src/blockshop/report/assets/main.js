// Measure the page and paint it, now and after every change.

let theme = readTheme();

function paint() {
  const marks = paintAxis();
  paintOverview(theme);
  byId("crowded").hidden = !charts.map((chart) => chart.paint(theme, marks)).includes(true);
  paintDetails();
}

/** Give the axis and both canvases one width, whichever of the charts has a scroll bar. */
function measure() {
  const timeline = byId("timeline");
  const gutters = charts[0].canvas.offsetLeft + parseFloat(getComputedStyle(timeline).getPropertyValue("--right"));
  view.width = Math.max(Math.min(...charts.map((chart) => chart.scroller.clientWidth)) - gutters, 1);
  timeline.style.setProperty("--plot", `${view.width}px`);
  for (const { section, scroller } of charts)
    section.style.setProperty("--bar", `${scroller.offsetWidth - scroller.clientWidth}px`);
  paint();
}

/** The width that the lanes' labels would like, judged by the names with the most letters. */
function labelWidth({ names, notes }) {
  const context = Object.assign(element("canvas").getContext("2d"), { font: `600 12.5px ${theme.font}` });
  const longest = names
    .concat(notes ?? [])
    .sort((a, b) => b.length - a.length)
    .slice(0, 50);
  return Math.ceil(Math.max(...longest.map((name) => context.measureText(name).width)));
}

const SWATCH_WIDTH = 16;
byId("timeline").style.setProperty(
  "--names",
  `${Math.max(labelWidth(machines), labelWidth(transmitters) + SWATCH_WIDTH)}px`,
);

addEventListener("repaint", paint);
addEventListener("resize", measure);
matchMedia("print").addEventListener("change", measure);
addEventListener("themechange", () => {
  theme = readTheme();
  paint(); // at once, because printing does not wait for the next frame
});
new ResizeObserver(measure).observe(byId("timeline"));
measure();
