// Times as text. One tick is `digits` × 10^`exponent`: seconds if there are units, or else a plain number.

const { units, exponent } = data.clock;
const digits = BigInt(data.clock.digits);

/** How many times a second is divided by 1000 to reach the unit that suits so many ticks. */
function unitFor(ticks) {
  const magnitude = String((BigInt(ticks) || 1n) * digits).length - 1 + exponent;
  return units.length ? clamp(-Math.floor(magnitude / 3), 0, units.length - 1) : 0;
}

const pageUnit = unitFor(data.extent);
const pageUnitsInTick = Number(digits) * 10 ** (exponent + 3 * pageUnit);
const withUnit = (number, unit) => (units.length ? `${number} ${units[unit]}` : number);

/** The exact time, by default in the unit that suits it. */
function timeText(ticks, unit = unitFor(ticks)) {
  const shift = exponent + 3 * unit;
  const scaled = BigInt(ticks) * digits * 10n ** BigInt(Math.max(shift, 0));
  const one = 10n ** BigInt(Math.max(-shift, 0));
  const fraction = String(one + (scaled % one))
    .slice(1)
    .replace(/0+$/, "");
  return withUnit(grouped(scaled / one) + (fraction && `.${fraction}`), unit);
}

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
