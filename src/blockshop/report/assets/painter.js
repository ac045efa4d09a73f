// One repaint of one chart. Only visible lanes are touched, and a lane never costs more shapes than it has pixels.

const PIXELS_FOR_A_BLOCK = 2.5; // with less than this for each, the lanes show how busy they are instead
const NARROWEST_TEXT = 0.75; // a label is condensed this far before it loses letters
const snapped = (x) => Math.round(x * devicePixelRatio) / devicePixelRatio;

class Painter {
  constructor(chart, theme, marks) {
    Object.assign(this, { chart, theme, marks, lanes: chart.lanes, singledOut: spotlight.jobs });
    this.context = freshContext(chart.canvas, view.width, chart.height);
    this.margin = chart.laneHeight > 26 ? 3 : 2;
    this.barHeight = chart.laneHeight - 2 * this.margin;
    this.dims = spotlight.found !== null || this.singledOut.length > 0;
    // A passing pointer dims the rest only gently, or the chart would flash as it crosses from block to block.
    this.dimmed = spotlight.found || spotlight.held ? 0.27 : 0.5;
    this.context.font = `${this.barHeight > 20 ? 11.5 : 10.5}px ${theme.font}`;
    this.context.textAlign = "center";
    this.context.textBaseline = "middle";
  }

  /** Draw everything, and say whether the chart was too crowded to show its blocks. */
  paint() {
    const visible = this.chart.visibleLanes();
    this.background(visible);
    const slots = visible.map((lane) => this.lanes.slotsIn(lane, view.from, view.to + this.lanes.pause));
    const crowded = slots.some(([low, high]) => (high - low) * PIXELS_FOR_A_BLOCK > view.width);
    if (crowded) visible.forEach((lane) => this.density(lane));
    if (!crowded || spotlight.found) visible.forEach((lane, index) => this.bars(lane, slots[index], crowded));
    this.context.globalAlpha = 1;
    for (const job of this.singledOut) this.outline(job, visible, crowded);
    if (this.singledOut.length) this.timeWindow(this.singledOut.at(-1));
    if (data.bound) this.line(Number(data.bound), this.theme.bound, [5, 4]);
    if (data.wraps) for (const join of [0, extent]) this.line(join, this.theme.accent, []);
    return crowded;
  }

  background(visible) {
    const { context, theme } = this;
    context.fillStyle = theme.lane;
    for (const lane of visible) context.fillRect(0, this.top(lane), view.width, this.barHeight);
    context.fillStyle = theme.grid;
    for (const { time } of this.marks) context.fillRect(snapped(view.x(time)), 0, 1, this.chart.height);
    // A band behind each block ties together the channels that hear it.
    context.fillStyle = theme.text;
    context.globalAlpha = 0.07;
    for (const block of this.singledOut.flatMap((job) => [...blocksOf(job)])) {
      const [left, width] = this.edges(blockStart[block], blockEnd[block]);
      context.fillRect(left, 0, width, this.chart.height);
    }
  }

  /** In a crowded chart only lit blocks are drawn, and no more than there is room for. */
  bars(lane, [low, high], crowded) {
    let drawnUntil = -Infinity;
    for (let slot = low; slot < high; slot++) {
      const block = this.lanes.block[slot];
      const job = blocks.job[block];
      const lit = !this.dims || spotlight.found?.[job] || this.singledOut.includes(job);
      if (crowded && (!lit || blockEnd[block] < drawnUntil)) continue;
      drawnUntil = view.time(view.x(blockEnd[block]) + PIXELS_FOR_A_BLOCK);
      this.context.globalAlpha = lit ? 1 : this.dimmed;
      if (!crowded) this.pause(lane, slot, 0);
      this.bar(block, lane, lit);
    }
    const [first, last] = this.lanes.first.subarray(lane);
    this.context.globalAlpha = this.dims ? this.dimmed : 1;
    if (data.wraps && !crowded && first < last) this.pause(lane, first, extent); // it may begin before the join
  }

  density(lane) {
    const { context } = this;
    const bottom = this.top(lane) + this.barHeight;
    const step = 2;
    context.globalAlpha = this.dims ? this.dimmed : 1;
    const isKey = this.lanes === transmitters && data.colouredByTransmitter && this.lanes.work(lane) > 0;
    context.fillStyle = isKey ? colourOf(this.lanes.block[this.lanes.first[lane]]) : this.theme.load;
    for (let x = 0, before = this.lanes.workUntil(lane, view.from); x < view.width; x += step) {
      const after = this.lanes.workUntil(lane, view.time(x + step));
      const share = Math.min((after - before) / (view.time(step) - view.from), 1);
      if (share > 0) context.fillRect(x, bottom, step, -Math.max(Math.round(share * this.barHeight), 1));
      before = after;
    }
  }

  bar(block, lane, lit) {
    const { context, barHeight } = this;
    const [left, width] = this.edges(blockStart[block], blockEnd[block]);
    const top = this.top(lane);
    // A hairline in a pale colour would be lost among those that are dimmed.
    context.fillStyle = this.dims && lit && width < 2 ? this.theme.text : colourOf(block);
    if (width < 6) return context.fillRect(left, top, width, barHeight);
    const [resumed, runsOn] = [blocks.resumed?.[block], blocks.runsOn?.[block]];
    const split = isSplit(block) && !runsOn;
    context.beginPath();
    if (resumed || runsOn) {
      // An arrow's head where it leaves the chart, and its tail where it comes back.
      const [right, middle, bottom] = [left + width, top + barHeight / 2, top + barHeight];
      const depth = Math.min(9, width / 2);
      const [head, tail] = [runsOn ? right - depth : right, resumed ? left + depth : left];
      for (const point of [[left, top], [head, top], [right, middle], [head, bottom], [left, bottom], [tail, middle]])
        context.lineTo(...point);
    } else context.roundRect(left, top, width, barHeight, [2.5, split ? 0 : 2.5, 2.5, 2.5]);
    context.fill();
    if (split) {
      const [right, size] = [left + width, Math.min(6, width / 2)];
      context.fillStyle = `${data.ink}a0`;
      context.fill(new Path2D(`M${right} ${top}v${size}l${-size} ${-size}z`));
    }
    context.fillStyle = lit ? data.ink : this.theme.text;
    if (width > 16) this.label(jobs.ids[blocks.job[block]], left, width, top);
  }

  /** The name, centred on the visible part of its bar, and shortened in the middle: names often differ at the end. */
  label(name, left, width, top) {
    const [from, to] = [Math.max(left, 0), Math.min(left + width, view.width)];
    const room = to - from - 5;
    const needed = this.context.measureText(name).width;
    let text = name;
    if (needed * NARROWEST_TEXT > room) {
      const letters = [...name];
      const kept = Math.floor((letters.length * (room - 13)) / needed);
      if (kept < 5) return;
      text = `${letters.slice(0, Math.ceil(kept / 2)).join("")}…${letters.slice(-Math.floor(kept / 2)).join("")}`;
    }
    this.context.fillText(text, (from + to) / 2, top + this.barHeight / 2 + 0.5, room);
  }

  /** The retuning or switching that a slot needs, if any, drawn `later` ticks after its time. */
  pause(lane, slot, later) {
    const { pause, block } = this.lanes;
    if (!pause || !(this.lanes === machines ? switches(lane, slot) : blocks.retunes[block[slot]])) return;
    const end = blockStart[block[slot]] + later;
    if (end - pause >= view.to) return;
    const [left, width] = this.edges(end - pause, end);
    this.context.fillStyle = this.hatching ??= hatching(this.context, this.theme.soft);
    this.context.fillRect(left, this.top(lane) + 2, width, this.barHeight - 4);
  }

  outline(job, visible, crowded) {
    const { context } = this;
    const current = spotlight.hovered ?? spotlight.held;
    context.strokeStyle = this.theme.text;
    for (const block of blocksOf(job)) {
      const [left, width] = this.edges(blockStart[block], blockEnd[block]);
      for (const lane of this.lanes.lanesOf(block)) {
        if (lane < visible[0] || lane > visible.at(-1)) continue;
        if (crowded) this.bar(block, lane, true);
        context.lineWidth = current.chart === this.chart && current.lane === lane && current.block === block ? 3 : 1.5;
        context.beginPath();
        context.roundRect(left - 0.5, this.top(lane) - 0.5, width + 1, this.barHeight + 1, 3);
        context.stroke();
      }
    }
  }

  timeWindow(job) {
    const [release, deadline] = [jobs.release?.[job], jobs.deadline?.[job]].map(Number);
    if (release) this.line(data.wraps ? release % extent : release, this.theme.text, [2, 3], "release");
    if (deadline) this.line(data.wraps ? deadline % extent || extent : deadline, this.theme.text, [2, 3], "deadline");
  }

  line(time, colour, dashes, caption) {
    const { context } = this;
    if (view.x(time) < -1 || view.x(time) > view.width + 1) return;
    const x = clamp(snapped(view.x(time)), 1, view.width - 1);
    const path = new Path2D(`M${x} 0V${this.chart.height}`);
    Object.assign(context, { strokeStyle: this.theme.card, lineWidth: 2 });
    context.stroke(path);
    Object.assign(context, { strokeStyle: colour, lineWidth: 2 });
    context.setLineDash(dashes);
    context.stroke(path);
    context.setLineDash([]);
    if (!caption || this.lanes !== machines) return;
    const width = context.measureText(caption).width + 10;
    const left = clamp(caption === "release" ? x - width : x, 0, view.width - width);
    context.fillStyle = colour;
    context.fillRect(left, 0, width, 16);
    context.fillStyle = this.theme.card;
    context.fillText(caption, left + width / 2, 8.5);
  }

  top(lane) {
    return lane * this.chart.laneHeight - this.chart.offset + this.margin;
  }

  /** Left edge and width, cut off just outside the canvas, with a hairline left between neighbours. */
  edges(start, end) {
    const [left, right] = [start, end].map((time) => snapped(clamp(view.x(time), -20, view.width + 20)));
    return [left, Math.max(right - left - (right - left > 3 ? 1 : 0), 1)];
  }
}

function hatching(context, colour) {
  const size = Math.round(5 * devicePixelRatio);
  const tile = element("canvas", { width: size, height: size });
  const pen = Object.assign(tile.getContext("2d"), { strokeStyle: colour, lineWidth: devicePixelRatio });
  for (const x of [-size, 0, size]) pen.stroke(new Path2D(`M${x} ${size}l${size} ${-size}`));
  const pattern = context.createPattern(tile, "repeat");
  pattern.setTransform(new DOMMatrix().scale(1 / devicePixelRatio));
  return pattern;
}
