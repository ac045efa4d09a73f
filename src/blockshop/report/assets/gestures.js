// Mouse, pen and touch. A plain wheel and a vertical swipe are left to the browser, so that the page still scrolls.

const DRAG_BEGINS = 5; // pixels: a shakier press than this is not a click

function listenToPointers(chart) {
  const { canvas } = chart;
  const pressed = new Map();
  let dragging = false;
  const xOf = (event) => event.clientX - canvas.getBoundingClientRect().left;

  function hover(event) {
    const hovered = chart.placeAt(event, 3);
    canvas.classList.toggle("pointing", hovered !== null);
    spotlight.set({ hovered });
  }

  function drag(event) {
    const before = pressed.get(event.pointerId);
    const [dx, dy] = [event.clientX - before.clientX, event.clientY - before.clientY];
    if (!dragging && Math.hypot(dx, dy) < DRAG_BEGINS) return;
    dragging = true;
    canvas.classList.add("dragging");
    const other = [...pressed.values()].find((each) => each !== before);
    if (other) {
      const apart = (finger) =>
        Math.max(Math.hypot(finger.clientX - other.clientX, finger.clientY - other.clientY), 10);
      view.zoom(apart(event) / apart(before), xOf(other));
    } else {
      view.pan(-dx);
      if (event.pointerType !== "touch") chart.scroller.scrollTop -= dy / chart.stretch;
    }
    pressed.set(event.pointerId, event);
    spotlight.set({ hovered: null });
  }

  function release(event) {
    if (!pressed.delete(event.pointerId)) return;
    if (event.type === "pointerup" && !dragging) {
      spotlight.set({ held: chart.placeAt(event, event.pointerType === "touch" ? 12 : 3) });
    }
    if (!pressed.size) canvas.classList.remove("dragging");
  }

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, event);
    dragging = pressed.size > 1;
  });
  canvas.addEventListener("pointermove", (event) => (pressed.has(event.pointerId) ? drag(event) : hover(event)));
  canvas.addEventListener("pointerup", release);
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", () => spotlight.set({ hovered: null }));
  canvas.addEventListener("dblclick", (event) => view.zoom(event.shiftKey ? 1 / 3 : 3, xOf(event)));
  canvas.addEventListener(
    "wheel",
    (event) => {
      const [dx, dy] = [event.deltaX, event.deltaY].map((delta) => delta * (event.deltaMode ? 30 : 1));
      // A touchpad reports a pinch as many small turns of the wheel with Ctrl held, and a mouse as a few large ones.
      if (event.ctrlKey || event.metaKey) view.zoom(Math.exp(-clamp(dy, -35, 35) / 100), xOf(event));
      else if (event.shiftKey || Math.abs(dx) > Math.abs(dy)) view.pan(dx || dy);
      else return;
      event.preventDefault();
      hover(event);
    },
    { passive: false },
  );
}

charts.forEach(listenToPointers);
addEventListener("scroll", () => spotlight.hovered && spotlight.set({ hovered: null }));
