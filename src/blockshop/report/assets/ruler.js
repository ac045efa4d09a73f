// Above the charts: the time axis, and an overview of the whole schedule with the visible part framed.

const percentOf = (share) => `${100 * share}%`;

/** Lay out the axis, and return its marks for the charts' grid lines. */
function paintAxis() {
  const labelWidth = 6.5 * roundedText(view.to, view.span / 10).length + 20;
  const marks = axisMarks(view.from, view.to, clamp(view.width / labelWidth, 2, 12));
  const at = (time) => `left: calc(var(--plot) * ${view.x(time) / view.width})`;
  byId("axis").replaceChildren(...marks.map(({ time, text }) => element("span", { style: at(time) }, text)));
  const flagged = (data.wraps ? data.extent : data.bound) ?? 0;
  const x = view.x(Number(flagged));
  Object.assign(byId("flag"), {
    textContent: `${data.wraps ? "repeats after" : "bound"} ${timeText(flagged)}`,
    hidden: !flagged || x < 0 || x > view.width + 1,
    className: `${x < view.width / 2 ? "after" : ""} ${data.wraps ? "join" : ""}`,
    style: at(Number(flagged)),
  });
  return marks;
}

/** The work that all machines together do in each of `count` equal stretches of time. */
function activity(count) {
  const width = extent / count;
  const partial = new Float64Array(count + 1);
  const change = new Float64Array(count + 1);
  const step = (time, machineCount) => {
    const index = Math.floor(time / width);
    partial[index] -= machineCount * (time / width - index);
    change[index] += machineCount;
  };
  blockStart.forEach((start, block) => {
    step(start, blocks.width[block]);
    step(blockEnd[block], -blocks.width[block]);
  });
  let running = 0;
  return Array.from({ length: count }, (_, index) => (running += change[index]) + partial[index]);
}

const ACTIVITY = activity(600);

function paintOverview(theme) {
  const height = byId("overview").clientHeight;
  const context = freshContext(byId("overview").firstElementChild, view.width, height);
  const peak = Math.max(...ACTIVITY);
  context.beginPath();
  context.moveTo(0, height);
  ACTIVITY.forEach((work, index) => {
    for (const edge of [index, index + 1])
      context.lineTo((edge / ACTIVITY.length) * view.width, height * (1 - work / peak));
  });
  context.lineTo(view.width, height);
  Object.assign(context, { fillStyle: theme.soft, globalAlpha: 0.25 }).fill();

  const whole = view.span === extent;
  Object.assign(byId("window").style, { left: percentOf(view.from / extent), width: percentOf(view.span / extent) });
  byId("window").classList.toggle("whole", whole);
  byId("range").textContent = [view.from, view.to].map((time) => roundedText(time, view.span / 1000)).join(" to ");
  byId("zoom-in").ariaDisabled = view.span === NARROWEST;
  byId("zoom-out").ariaDisabled = byId("fit").ariaDisabled = whole;
}

function followOverview(event) {
  if (event.type === "pointerdown") byId("overview").setPointerCapture(event.pointerId);
  if (!event.buttons) return;
  const time = ((event.clientX - byId("overview").getBoundingClientRect().left) / view.width) * extent;
  view.centre(time, view.span === extent ? extent / 4 : view.span);
}

byId("overview").addEventListener("pointerdown", followOverview);
byId("overview").addEventListener("pointermove", followOverview);
byId("zoom-in").addEventListener("click", () => zoomOnHeld(2));
byId("zoom-out").addEventListener("click", () => zoomOnHeld(0.5));
byId("fit").addEventListener("click", () => view.show(0, extent));

/** Zoom about the held block if it is in sight, or else about the middle. */
function zoomOnHeld(factor) {
  const block = spotlight.held?.block;
  const x = view.x((blockStart[block] + blockEnd[block]) / 2);
  view.zoom(factor, x >= 0 && x <= view.width ? x : undefined);
}
