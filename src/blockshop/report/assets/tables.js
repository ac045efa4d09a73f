// The sortable tables. A heading sorts by its column, and a row's name finds its packets in the charts.

const inNaturalOrder = new Intl.Collator("en", { numeric: true }).compare;

/** Numbers go largest first and names from A, unless they already do. */
function sortBy(heading) {
  const body = heading.closest("table").tBodies[0];
  const isNumber = heading.classList.contains("number");
  const descending = heading.ariaSort ? heading.ariaSort === "ascending" : isNumber;
  for (const other of heading.parentElement.cells) other.ariaSort = null;
  heading.ariaSort = descending ? "descending" : "ascending";
  const keyOf = (cell) => (isNumber ? Number(cell.dataset.value) : cell.textContent);
  const rows = Array.from(body.rows, (row) => [keyOf(row.cells[heading.cellIndex]), row]);
  rows.sort(([a], [b]) => (descending ? -1 : 1) * (isNumber ? a - b : inNaturalOrder(a, b)));
  body.replaceChildren(...rows.map(([, row]) => row));
}

function findInCharts(name) {
  byId("search").value = name;
  byId("timeline").scrollIntoView();
  runSearch();
}

for (const section of document.querySelectorAll(".sortable")) {
  section.addEventListener("click", ({ target }) => {
    const cell = target.closest("button")?.closest("th");
    if (cell?.scope === "col") sortBy(cell);
    else if (cell) findInCharts(cell.textContent);
  });
}
