// The schedule, indexed so that no question about the visible part costs a pass over the whole.

const data = JSON.parse(byId("data").textContent);
const { words, jobs, blocks } = data;

// Doubles are good enough to draw with. Text is made from the exact values, which are strings when they are huge.
const blockStart = Float64Array.from(blocks.start, Number);
const blockEnd = Float64Array.from(blocks.end, Number);

/** The first index in [low, high) at which `holds` is true, given that it stays true from there on. */
function firstWhere(low, high, holds) {
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Sort `values` into groups in linear time, keeping their order. Returns a function from a group to its values. */
function groupBy(values, groupOf, groupCount) {
  const first = new Int32Array(groupCount + 1);
  values.forEach((_, index) => first[groupOf(index) + 1]++);
  for (let group = 0; group < groupCount; group++) first[group + 1] += first[group];
  const sorted = new Int32Array(values.length);
  const next = first.slice();
  values.forEach((value, index) => (sorted[next[groupOf(index)]++] = value));
  return (group) => sorted.subarray(first[group], first[group + 1]);
}

/** The rows of one chart. A slot is an index into `block`, which lists each lane's blocks in time order. */
class Lanes {
  constructor({ names, notes, first, block }) {
    Object.assign(this, { names, notes, first, block, count: names.length });
    const lane = new Int32Array(block.length);
    this.workBefore = new Float64Array(block.length + 1);
    for (let each = 0; each < this.count; each++) lane.fill(each, first[each], first[each + 1]);
    block.forEach(
      (each, slot) => (this.workBefore[slot + 1] = this.workBefore[slot] + blockEnd[each] - blockStart[each]),
    );
    this.lanesOf = groupBy(lane, (slot) => block[slot], blockStart.length);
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

const machines = new Lanes(data.machines);
const transmitters = new Lanes(data.transmitters);

// A job has one transmitter, so taking blocks in the transmitters' order leaves each job's in time order.
const blocksOf = groupBy(transmitters.block, (slot) => blocks.job[transmitters.block[slot]], jobs.ids.length);
const transmitterOf = (block) => transmitters.lanesOf(block)[0];
const colourOf = (block) => data.colours[blocks.colour[block]];
const isSplit = (block) => blocksOf(blocks.job[block]).length > 1;
const retunes = new Set(blocks.retuning);
const tuning = Number(data.tuning);

/** The name of the block's source, or null if its job has a transmitter of its own. */
const sourceOf = (block) => (transmitterOf(block) < data.sourceCount ? transmitters.names[transmitterOf(block)] : null);
