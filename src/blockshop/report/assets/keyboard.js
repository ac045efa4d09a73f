// The keyboard: arrows walk from block to block in the focused chart, and a few keys work anywhere.

/** The block nearest to `time` in the first lane that has any, looking from `lane` in `direction`. */
function placeNear(chart, lane, direction, time) {
  for (; lane >= 0 && lane < chart.lanes.count; lane += direction) {
    const block = chart.lanes.nearest(lane, time);
    if (block !== null) return { chart, lane, block };
  }
  return null;
}

/** Where `key` leads from the held place: undefined if it is not a key that moves, and null at an edge. */
function placeAfter(chart, key) {
  if (!["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown", "Home", "End"].includes(key)) return undefined;
  const { held } = spotlight;
  const { lanes } = chart;
  if (!held) return placeNear(chart, chart.visibleLanes()[0], 1, view.from);
  if (held.chart !== chart) return { chart, lane: lanes.lanesOf(held.block)[0], block: held.block };
  const { lane, block } = held;
  const middle = (blockStart[block] + blockEnd[block]) / 2;
  if (key === "ArrowUp") return placeNear(chart, lane - 1, -1, middle);
  if (key === "ArrowDown") return placeNear(chart, lane + 1, 1, middle);
  const [first, last, slot] = [lanes.first[lane], lanes.first[lane + 1] - 1, lanes.slotAfter(lane, middle)];
  const next = { ArrowLeft: slot - 1, ArrowRight: slot + 1, Home: first, End: last }[key];
  return { chart, lane, block: lanes.block[clamp(next, first, last)] };
}

const hasModifier = (event) => event.ctrlKey || event.metaKey || event.altKey;

for (const chart of charts) {
  chart.scroller.addEventListener("keydown", (event) => {
    if (hasModifier(event)) return;
    const direction = event.shiftKey && { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const place = placeAfter(chart, event.key);
    if (direction) view.pan((direction * view.width) / 4);
    else if (event.key === "Enter") frameHeldJob();
    else if (place) goTo(place);
    else if (place === undefined) return;
    event.preventDefault();
  });
}

const SHORTCUTS = {
  "+": () => zoomOnHeld(2),
  "=": () => zoomOnHeld(2),
  "-": () => zoomOnHeld(0.5),
  0: () => view.show(0, extent),
  "/": () => {
    byId("search").focus();
    byId("search").select();
  },
};

addEventListener("keydown", (event) => {
  if (event.key === "Escape") {
    byId("search").value = "";
    runSearch();
    spotlight.set({ hovered: null });
  } else if (event.key in SHORTCUTS && event.target !== byId("search") && !hasModifier(event)) {
    SHORTCUTS[event.key]();
    event.preventDefault();
  }
});
