// Small tools for the document. Names only ever enter it as text nodes or attribute values, never as markup.

const byId = (id) => document.getElementById(id);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const grouped = (number) => number.toLocaleString("en");
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

const swatch = (colour) => element("i", { style: `background: ${colour}` });

/** A cleared context that measures in CSS pixels and draws at the screen's own resolution. */
function freshContext(canvas, width, height) {
  const [columns, rows] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  return context;
}

/** The theme's colours and font, for the canvas. */
function readTheme() {
  const style = getComputedStyle(document.body);
  const names = ["card", "lane", "grid", "text", "soft", "load", "bound", "accent"];
  const colours = names.map((name) => [name, style.getPropertyValue(`--${name}`).trim()]);
  return { ...Object.fromEntries(colours), font: style.fontFamily };
}
