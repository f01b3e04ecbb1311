// Filters the long tables, and shows only the first SHOWN rows of each that match.
const box = document.getElementById("filter");
const lists = [...document.querySelectorAll("[data-filtered] tbody")].map(body => ({
  rows: [...body.rows],
  note: body.closest("[data-filtered]").querySelector(".screen"),
}));
const words = row => row.words ??= [...row.cells].map(cell => cell.textContent).join(" ").toLowerCase();

function filter() {
  const wanted = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const { rows, note } of lists) {
    let found = 0;
    for (const row of rows) {
      const state = !wanted.every(word => words(row).includes(word)) ? "unmatched" : ++found > SHOWN ? "beyond" : "";
      if (row.className !== state) row.className = state;
    }
    note.textContent = found > SHOWN
      ? `The first ${SHOWN} of ${found} rows. Filter to find the others; printing includes them all.`
      : wanted.length ? `${found} of ${rows.length} rows.` : "";
  }
  document.getElementById("filtered").textContent = wanted.length ? `Only rows that match: ${box.value}` : "";
}
box.addEventListener("input", filter);
filter();

// Sets the thousands of each amount apart. The text stays as it is, so it can be searched and copied.
for (const heading of document.querySelectorAll("th[data-money]")) {
  for (const row of heading.closest("table").tBodies[0].rows) {
    const cell = row.cells[heading.cellIndex];
    const groups = cell.textContent.split(/(?<=^-?\d+)(?=(?:\d{3})+\.)/);
    if (groups.length > 1) {
      cell.replaceChildren(...groups.map(text => Object.assign(document.createElement("span"), { textContent: text })));
    }
  }
}
