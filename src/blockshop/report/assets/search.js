// Finding jobs by their own name, or a stream's, source's or destination's. Enter steps through them in time order.

const folded = (name) => name.normalize("NFKC").toLowerCase();
let foldedNames = null;
let matches = [];

/** The first block of each job that fits, in time order. Whole names win, so that J1 does not also find J10. */
function findJobs(query) {
  foldedNames ??= [
    jobs.ids,
    data.hasStreams ? jobs.ids.map((id) => id.slice(0, id.lastIndexOf("."))) : [],
    transmitters.names.slice(0, data.sourceCount),
    nodes?.names ?? [],
  ].map((list) => list.map(folded));
  const fits = foldedNames.some((list) => list.includes(query))
    ? (name) => name === query
    : (name) => name.includes(query);
  const [ids, streams, sources, named] = foldedNames.map((list) => list.map(fits));
  const found = [];
  ids.forEach((isNamed, job) => {
    const [block] = blocksOf(job);
    if (block === undefined) return;
    const hasNode = nodes && (named[jobs.sender[job]] || destinationsOf(job).some((node) => named[node]));
    if (isNamed || streams[job] || sources[transmitterOf(block)] || hasNode) found.push(block);
  });
  return found.sort((a, b) => blockStart[a] - blockStart[b]);
}

function holdMatch(block) {
  goTo({ chart: charts[0], lane: machines.lanesOf(block)[0], block });
  if (view.x(blockEnd[block]) - view.x(blockStart[block]) < 2) frameHeldJob();
}

function runSearch() {
  const query = folded(byId("search").value.trim());
  matches = query ? findJobs(query) : [];
  const found = matches.length ? new Uint8Array(jobs.ids.length) : null;
  for (const block of matches) found[blocks.job[block]] = 1;
  spotlight.set({ found, held: null });
  const count =
    matches.length === 1 ? `1 ${words.job}` : `${grouped(matches.length)} ${words.job}s: Enter steps through them`;
  byId("matches").value = !query ? "" : matches.length ? count : "No match";
  if (matches.length === 1) holdMatch(matches[0]);
}

byId("search").addEventListener("input", runSearch);
byId("search").addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || event.isComposing || !matches.length) return;
  const last = matches.indexOf(spotlight.held?.block);
  const next = event.shiftKey ? (last > 0 ? last : matches.length) - 1 : (last + 1) % matches.length;
  holdMatch(matches[next]);
  byId("matches").value = `${grouped(next + 1)} of ${grouped(matches.length)}`;
});
