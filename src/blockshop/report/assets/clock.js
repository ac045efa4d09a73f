// Times as text. They are counted in grains of 10^`exponent`: seconds if there are units, or else plain numbers.

const { units, exponent } = data.clock;
const [grainsAbove, grainsBelow] = data.clock.grainsInTick.map(BigInt);
const absolute = (number) => (number < 0 ? -number : number);

/** To the nearest grain, since a tick may be a fraction such as 8/3 ns. */
function grains(ticks) {
  const rounded = (2n * absolute(BigInt(ticks)) * grainsAbove + grainsBelow) / (2n * grainsBelow);
  return ticks < 0 ? -rounded : rounded;
}

/** How many times a second is divided by 1000 to reach the unit that suits so many grains. */
function unitFor(time) {
  const magnitude = String(absolute(time) || grains(1)).length - 1 + exponent;
  return units.length ? clamp(-Math.floor(magnitude / 3), 0, units.length - 1) : 0;
}

const pageUnit = unitFor(grains(data.extent));
const pageUnitsInTick = (Number(grainsAbove) / Number(grainsBelow)) * 10 ** (exponent + 3 * pageUnit);
const withUnit = (number, unit) => (units.length ? `${number} ${units[unit]}` : number);

/** The exact time, by default in the unit that suits it. */
function grainText(time, unit = unitFor(time)) {
  const shift = exponent + 3 * unit;
  const scaled = absolute(time) * 10n ** BigInt(Math.max(shift, 0));
  const one = 10n ** BigInt(Math.max(-shift, 0));
  const fraction = String(one + (scaled % one))
    .slice(1)
    .replace(/0+$/, "");
  return withUnit((time < 0 ? "-" : "") + grouped(scaled / one) + (fraction && `.${fraction}`), unit);
}

const timeText = (ticks, unit) => grainText(grains(ticks), unit);

/** A time in the axis's unit, with just enough decimals to tell apart times that are `step` ticks apart. */
function roundedText(ticks, step) {
  const decimals = clamp(Math.ceil(-Math.log10(step * pageUnitsInTick) - 1e-9), 0, 20);
  return withUnit((ticks * pageUnitsInTick).toLocaleString("en", { maximumFractionDigits: decimals }), pageUnit);
}

/** Round times between `from` and `to`, at most about `most` of them, with their labels. */
function axisMarks(from, to, most) {
  const least = Math.max((to - from) / most, 1) * pageUnitsInTick;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = ([1, 2, 5, 10].find((factor) => factor * power >= least * (1 - 1e-9)) * power) / pageUnitsInTick;
  const marks = [];
  for (let index = Math.max(Math.ceil(from / step), 0); index * step <= to; index++) {
    marks.push({ time: index * step, text: index ? roundedText(index * step, step) : "0" });
  }
  return marks;
}
