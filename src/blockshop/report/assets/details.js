// A job in words: in a tooltip while it is hovered, and in a panel while it is held.

function listed(names, most) {
  return names.slice(0, most).join(", ") + (names.length > most ? ` and ${grouped(names.length - most)} more` : "");
}

const machineNames = (block) => Array.from(machines.lanesOf(block), (lane) => machines.names[lane]);

/** The receivers that a block is meant for: its packet's destinations on the block's channels. */
function receiverNames(block) {
  const channels = machines.lanesOf(block);
  const wanted = destinationsOf(blocks.job[block]).filter((node) => channels.includes(nodes.lane[node]));
  return Array.from(wanted, (node) => nodes.names[node]);
}

/** The machines that come to a block from another transmitter's. */
function switchingNames(block) {
  const slotIn = (lane) =>
    firstWhere(machines.first[lane], machines.first[lane + 1], (slot) => machines.block[slot] >= block);
  const lanes = [...machines.lanesOf(block)].filter((lane) => switches(lane, slotIn(lane)));
  return lanes.map((lane) => machines.names[lane]);
}

/** A job's blocks in the order of their true times, with one that crosses the join only once. */
function wholeBlocksOf(job) {
  const own = [...blocksOf(job)].filter((block) => !blocks.resumed?.[block]);
  return own.sort((a, b) => Number(exactStart(a) - exactStart(b)));
}

function aboutJob(block) {
  const job = blocks.job[block];
  const end = exactEnd(wholeBlocksOf(job).at(-1));
  const [release, deadline] = [jobs.release?.[job], jobs.deadline?.[job]];
  const wavelength = [transmitters.names, transmitters.notes].map((texts) => texts?.[transmitterOf(block)]);
  const facts = {
    From: sourceOf(block),
    On: data.receiversTune && wavelength.filter(Boolean).join(", "),
    Size: jobs.bytes?.[job] && `${grouped(jobs.bytes[job])} B`,
    Lasts: timeText(exactEnd(block) - exactStart(block)),
    Release: Number(release) && timeText(release),
    Deadline: deadline && `${timeText(deadline)} (${timeText(BigInt(deadline) - end)} to spare)`,
    "On the clock": data.epoch !== "0" && grainText(BigInt(data.epoch) + grains(exactStart(block))),
  };
  const entries = Object.entries(facts).filter(([, text]) => text);
  return element(
    "div",
    { className: "about" },
    element("h4", {}, swatch(colourOf(block)), element("bdi", {}, jobs.ids[job])),
    element(
      "dl",
      {},
      ...entries.map(([label, text]) => element("div", {}, element("dt", {}, label), element("dd", {}, text))),
    ),
  );
}

/** The job's blocks, or `mostRows` of them around this one, each with up to `mostNames` names. */
function blockTable(bar, mostRows, mostNames) {
  const job = blocks.job[bar];
  const own = wholeBlocksOf(job);
  const current = own.find((block) => exactStart(block) === exactStart(bar));
  const launch = (block) => grains(exactStart(block)) - BigInt(nodes.delay[jobs.sender[job]]);
  const first = clamp(own.indexOf(current) - Math.floor(mostRows / 2), 0, Math.max(own.length - mostRows, 0));
  const shown = own.slice(first, first + mostRows);
  const columns = Object.entries({
    ...(nodes?.delay && { Launch: (block) => grainText(launch(block), pageUnit) }),
    Start: (block) => timeText(exactStart(block), pageUnit),
    End: (block) => timeText(exactEnd(block), pageUnit),
    [`${capitalised(words.machine)}s`]: (block) => listed(machineNames(block), mostNames),
    ...(nodes && !data.receiversTune && { To: (block) => listed(receiverNames(block), mostNames) }),
    ...(own.some((block) => blocks.retunes?.[block]) && { Retunes: (block) => (blocks.retunes[block] ? "yes" : "no") }),
    ...((machines.pause > 0 || data.receiversTune) && {
      [`${capitalised(words.switching)} first`]: (block) => listed(switchingNames(block), mostNames) || "none",
    }),
  });
  const row = (block) =>
    element(
      "tr",
      { className: block === current && own.length > 1 ? "current" : "" },
      ...columns.map(([, text]) => element("td", {}, text(block))),
    );
  return element(
    "table",
    { className: "blocks" },
    shown.length < own.length && element("caption", {}, `${shown.length} of ${grouped(own.length)} ${words.block}s`),
    element("thead", {}, element("tr", {}, ...columns.map(([title]) => element("th", {}, title)))),
    element("tbody", {}, ...shown.map(row)),
  );
}

/** Scroll the page just enough that neither the toolbar nor the details cover a place. */
function scrollClear({ chart, lane }) {
  const top = chart.canvas.getBoundingClientRect().top + lane * chart.laneHeight - chart.offset;
  const underToolbar = Math.max(document.querySelector(".controls").getBoundingClientRect().bottom, 0) - top;
  const underDetails = top + chart.laneHeight - byId("details").getBoundingClientRect().top;
  if (underToolbar > 0) scrollBy(0, -underToolbar);
  else if (underDetails > 0) scrollBy(0, underDetails + chart.laneHeight);
}

const described = { hovered: null, held: null };
let pointer = { clientX: 0, clientY: 0 };
addEventListener("pointermove", (event) => (pointer = event));

function paintDetails() {
  const { hovered, held } = spotlight;
  const tooltip = byId("tooltip");
  tooltip.hidden = !hovered || hovered.block === held?.block;
  byId("details").hidden = !held;
  if (hovered && hovered.block !== described.hovered?.block) {
    tooltip.replaceChildren(aboutJob(hovered.block), blockTable(hovered.block, 6, 5));
  }
  if (held && held !== described.held) {
    const { block, chart, lane } = held;
    byId("details-text").replaceChildren(aboutJob(block), blockTable(block, 200, 200));
    const times = `${timeText(exactStart(block))} to ${timeText(exactEnd(block))}`;
    byId("spoken").textContent = `${jobs.ids[blocks.job[block]]} on ${chart.lanes.names[lane]}, ${times}`;
    scrollClear(held);
  }
  Object.assign(described, { hovered, held });
  if (tooltip.hidden) return;
  const beside = (at, size, room) => Math.max(at + 16 + size < room ? at + 16 : at - 16 - size, 8);
  const x = beside(pointer.clientX, tooltip.offsetWidth, root.clientWidth);
  const y = beside(pointer.clientY, tooltip.offsetHeight, innerHeight);
  tooltip.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
}

byId("frame").addEventListener("click", frameHeldJob);
byId("close").addEventListener("click", () => {
  spotlight.held.chart.scroller.focus({ preventScroll: true });
  spotlight.set({ held: null });
});
