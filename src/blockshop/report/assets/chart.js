// One Gantt chart: a canvas that stays still while a spacer scrolls beneath it, and labels for the visible lanes only.

const TALLEST_SPACER = 8e6; // browsers cap an element's height, so past this a pixel of scrolling moves further

class Chart {
  constructor(id, lanes, { laneHeight, height }) {
    Object.assign(this, { lanes, laneHeight, height, labelledAt: null });
    this.section = byId(id);
    this.scroller = this.section.querySelector(".scroller");
    this.canvas = this.section.querySelector("canvas");
    this.labels = this.section.querySelector(".lanes");
    const overflow = lanes.count * laneHeight - height;
    this.stretch = Math.max(overflow / TALLEST_SPACER, 1);
    this.scroller.style.height = `${height}px`;
    this.scroller.style.setProperty("--lane-height", `${laneHeight}px`);
    this.section.querySelector(".spacer").style.height = `${overflow / this.stretch}px`;
    this.scroller.addEventListener("scroll", () => spotlight.set({ hovered: null }));
    this.offset = 0;
  }

  visibleLanes() {
    const first = Math.floor(this.offset / this.laneHeight);
    const last = Math.min(Math.ceil((this.offset + this.height) / this.laneHeight), this.lanes.count);
    return Array.from({ length: last - first }, (_, index) => first + index);
  }

  /** The place under a pointer, if a block lies within `reach` pixels of it. */
  placeAt({ clientX, clientY }, reach) {
    const box = this.canvas.getBoundingClientRect();
    const lane = Math.floor((clientY - box.top + this.offset) / this.laneHeight);
    if (lane < 0 || lane >= this.lanes.count) return null;
    const block = this.lanes.nearest(lane, view.time(clientX - box.left), view.time(reach) - view.from);
    return block === null ? null : { chart: this, lane, block };
  }

  reveal(lane) {
    const top = lane * this.laneHeight;
    if (top >= this.offset && top + this.laneHeight <= this.offset + this.height) return;
    this.scroller.scrollTop = (top - (this.height - this.laneHeight) / 2) / this.stretch;
  }

  paint(theme, marks) {
    this.offset = Math.max(Math.round(this.scroller.scrollTop * this.stretch), 0);
    if (this.labelledAt !== this.offset) {
      this.labelledAt = this.offset;
      this.labels.replaceChildren(...this.visibleLanes().map((lane) => this.label(lane)));
      this.labels.style.marginTop = `${-(this.offset % this.laneHeight)}px`;
    }
    return new Painter(this, theme, marks).paint();
  }

  label(lane) {
    const { names, notes, first, block } = this.lanes;
    const work = this.lanes.work(lane);
    const note = notes?.[lane];
    const isKey = this.lanes === transmitters && data.colouredByTransmitter && work > 0;
    return element(
      "li",
      { className: work === this.lanes.mostWork ? "heaviest" : "" },
      isKey && swatch(colourOf(block[first[lane]])),
      element(
        "div",
        { title: note ? `${names[lane]}: ${note}` : names[lane] },
        element("bdi", {}, names[lane]),
        note && this.laneHeight >= 30 && element("small", {}, note),
      ),
      element("span", {}, percentText(work / extent)),
    );
  }
}

/** A whole percentage that says 0% only for nothing and 100% only for all. */
function percentText(share) {
  if (share > 0 && share < 0.01) return "<1%";
  return `${share < 1 ? Math.min(Math.round(100 * share), 99) : 100}%`;
}

const charts = [
  new Chart("machines", machines, data.machines),
  new Chart("transmitters", transmitters, data.transmitters),
];

/** Hold a place, and bring its block into sight in both charts. */
function goTo(place) {
  const { block } = place;
  for (const chart of charts) chart.reveal(chart === place.chart ? place.lane : chart.lanes.lanesOf(block)[0]);
  if (blockEnd[block] > view.to || blockStart[block] < view.from)
    view.centre((blockStart[block] + blockEnd[block]) / 2);
  spotlight.set({ held: place, hovered: null });
}

/** Zoom to all the blocks of the held job. */
function frameHeldJob() {
  if (!spotlight.held) return;
  const all = blocksOf(blocks.job[spotlight.held.block]);
  const liesAcrossTheJoin = data.wraps && blockStart[all.at(-1)] - blockEnd[all[0]] > extent / 2;
  const own = liesAcrossTheJoin ? [spotlight.held.block] : all;
  const [from, to] = [blockStart[own[0]], blockEnd[own.at(-1)]];
  view.centre((from + to) / 2, (to - from) * (own.length > 1 ? 1.3 : 4));
}
