// What the reader is looking at. Changing it asks for one repaint, however many events arrive in a frame.

const extent = Number(data.extent);
const NARROWEST = Math.min(extent, Math.max(4, extent * 1e-12)); // beyond this, doubles would make blocks jitter

let repaintIsDue = false;

function repaint() {
  if (repaintIsDue) return;
  repaintIsDue = true;
  requestAnimationFrame(() => {
    repaintIsDue = false;
    dispatchEvent(new Event("repaint"));
  });
}

/** The visible stretch of time, which all charts share, and the width in pixels that it is drawn on. */
const view = {
  from: 0,
  span: extent,
  width: 1,
  get to() {
    return this.from + this.span;
  },
  x(time) {
    return ((time - this.from) / this.span) * this.width;
  },
  time(x) {
    return this.from + (x / this.width) * this.span;
  },
  show(from, span) {
    this.span = clamp(span, NARROWEST, extent);
    this.from = clamp(from, 0, extent - this.span);
    repaint();
  },
  pan(pixels) {
    this.show(this.time(pixels), this.span);
  },
  /** Magnify by `factor`, keeping the time under `x` where it is. */
  zoom(factor, x = this.width / 2) {
    const span = clamp(this.span / factor, NARROWEST, extent);
    this.show(this.time(x) - (x / this.width) * span, span);
  },
  centre(time, span = this.span) {
    this.show(time - span / 2, span);
  },
};

/** What is lit. `hovered` and `held` are places: {chart, lane, block}. `found` has a flag for each job. */
const spotlight = {
  hovered: null,
  held: null,
  found: null,
  set(changes) {
    Object.assign(this, changes);
    repaint();
  },
  /** The jobs that are singled out, and drawn with an outline. */
  get jobs() {
    return [...new Set([this.held, this.hovered].filter(Boolean).map((place) => blocks.job[place.block]))];
  },
};
