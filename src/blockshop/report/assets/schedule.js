// The schedule, indexed so that no question about the visible part costs a pass over the whole.

const ARRAYS = { u1: Uint8Array, u2: Uint16Array, u4: Uint32Array, u8: BigUint64Array, i8: BigInt64Array };

/** Long columns come packed: numbers in Base64, and names as lines of one text. */
function unpacked(_, value) {
  if (value?.lines !== undefined) return value.lines.split("\n");
  if (value?.packed === undefined) return value;
  const letters = atob(value.packed);
  const bytes = new Uint8Array(letters.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = letters.charCodeAt(index);
  return new ARRAYS[value.kind](bytes.buffer);
}

const data = JSON.parse(byId("data").textContent, unpacked);
const { words, jobs, blocks, nodes } = data;

// Blocks are in time order. One that crosses the join of a cycle is here twice, cut in two, with its true times beside.
// Doubles are good enough to draw with. Text is made from the exact values, which are BigInts when they are huge.
const blockStart = new Float64Array(blocks.job.length).map((_, block) => Number(blocks.start[block]));
const blockEnd = blockStart.map((start, block) => start + Number(blocks.length[block]));
const exactStart = (block) => BigInt((blocks.trueStart ?? blocks.start)[block]);
const exactEnd = (block) =>
  blocks.trueEnd ? BigInt(blocks.trueEnd[block]) : exactStart(block) + BigInt(blocks.length[block]);

/** The first index in [low, high) at which `holds` is true, given that it stays true from there on. */
function firstWhere(low, high, holds) {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Where each of some consecutive runs begins, and last, where they all end. */
function offsets(sizes) {
  const first = new Int32Array(sizes.length + 1);
  for (let run = 0; run < sizes.length; run++) first[run + 1] = first[run] + sizes[run];
  return first;
}

/** A function from a number to that run of `values`. */
const runsOf = (values, first) => (run) => values.subarray(first[run], first[run + 1]);

/** Sort blocks into groups, stably and in linear time. Each is in the next `widths[block]` of `groups`, or in one. */
function groupBlocks(groups, groupCount, widths) {
  const sizes = new Int32Array(groupCount);
  for (let index = 0; index < groups.length; index++) sizes[groups[index]]++;
  const first = offsets(sizes);
  const [sorted, next] = [new Int32Array(groups.length), first.slice()];
  for (let block = 0, index = 0; index < groups.length; block++)
    for (let left = widths ? widths[block] : 1; left > 0; left--) sorted[next[groups[index++]]++] = block;
  return [sorted, first];
}

/** The rows of one chart. A slot is an index into `block`, which lists each lane's blocks in time order. */
class Lanes {
  constructor({ names, notes, pause }, lanes, widths) {
    const [block, first] = groupBlocks(lanes, names.length, widths);
    Object.assign(this, { names, notes, first, block, count: names.length, pause: Number(pause) });
    this.workBefore = new Float64Array(block.length + 1);
    for (let slot = 0; slot < block.length; slot++)
      this.workBefore[slot + 1] = this.workBefore[slot] + blockEnd[block[slot]] - blockStart[block[slot]];
    this.lanesOf = widths ? runsOf(lanes, offsets(widths)) : (each) => [lanes[each]];
    this.mostWork = names.reduce((most, _, each) => Math.max(most, this.work(each)), 0);
  }

  work(lane) {
    return this.workBefore[this.first[lane + 1]] - this.workBefore[this.first[lane]];
  }

  /** The lane's first slot that ends after `time`, or the end of the lane. */
  slotAfter(lane, time) {
    return firstWhere(this.first[lane], this.first[lane + 1], (slot) => blockEnd[this.block[slot]] > time);
  }

  /** The range of slots that overlap a stretch of time. */
  slotsIn(lane, from, to) {
    const low = this.slotAfter(lane, from);
    return [low, firstWhere(low, this.first[lane + 1], (slot) => blockStart[this.block[slot]] >= to)];
  }

  /** A running total of the lane's work up to `time`. Only differences mean anything. */
  workUntil(lane, time) {
    const slot = this.slotAfter(lane, time);
    const begun = slot < this.first[lane + 1] ? Math.max(time - blockStart[this.block[slot]], 0) : 0;
    return this.workBefore[slot] + begun;
  }

  /** The lane's block nearest to `time`, if there is one within `reach`. */
  nearest(lane, time, reach = Infinity) {
    const after = this.slotAfter(lane, time);
    const distance = (block) => Math.max(blockStart[block] - time, time - blockEnd[block], 0);
    const neighbours = [after, after - 1].filter((slot) => slot >= this.first[lane] && slot < this.first[lane + 1]);
    const [block] = neighbours.map((slot) => this.block[slot]).sort((a, b) => distance(a) - distance(b));
    return block !== undefined && distance(block) <= reach ? block : null;
  }
}

const transmitterOf = (block) => jobs.transmitter[blocks.job[block]];
const machines = new Lanes(data.machines, blocks.machine, blocks.width);
const transmitters = new Lanes(
  data.transmitters,
  new Int32Array(blocks.job.length).map((_, block) => transmitterOf(block)),
);

const blocksOf = runsOf(...groupBlocks(blocks.job, jobs.ids.length));
const destinationsOf = nodes && runsOf(jobs.destination, offsets(jobs.fanout));
const colourOf = (block) =>
  data.colours[(data.colouredByTransmitter ? transmitterOf(block) : blocks.job[block]) % data.colours.length];
const isSplit = (block) => jobs.isSplit[blocks.job[block]] > 0;

/** Whether a machine comes to a slot from another transmitter. In a cycle, it comes to its first from its last. */
function switches(lane, slot) {
  const before = slot > machines.first[lane] ? slot - 1 : data.wraps ? machines.first[lane + 1] - 1 : slot;
  return transmitterOf(machines.block[before]) !== transmitterOf(machines.block[slot]);
}

/** The name of the block's sender or source, or null if its job has a transmitter of its own. */
function sourceOf(block) {
  if (nodes) return nodes.names[jobs.sender[blocks.job[block]]];
  return transmitterOf(block) < data.sourceCount ? transmitters.names[transmitterOf(block)] : null;
}
