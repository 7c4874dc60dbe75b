// Conveniences only: the report is complete without them.
for (const block of document.querySelectorAll(".table:not(.short)")) {
  const body = block.querySelector("tbody");
  const headings = [...block.querySelectorAll("th")];
  const order = new Intl.Collator(undefined, { numeric: true });
  block.classList.add("sortable");
  headings.forEach((heading, column) => heading.addEventListener("click", () => {
    const numeric = heading.classList.contains("n");
    const was = heading.getAttribute("aria-sort");
    const sign = (was ? was === "ascending" : numeric) ? -1 : 1;
    const text = (row) => row.cells[column].firstChild?.textContent ?? "";
    const value = (row) => parseFloat(text(row).replaceAll(",", "").replace("∞", "Infinity"));
    const blank = (row) => Number.isNaN(value(row));
    const compare = numeric
      ? (a, b) => blank(a) - blank(b) || sign * (value(a) - value(b))
      : (a, b) => sign * order.compare(text(a), text(b));
    body.append(...[...body.rows].sort(compare));
    headings.forEach((other) => other.removeAttribute("aria-sort"));
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  }));
  if (!block.classList.contains("long")) continue;
  const filter = document.createElement("input");
  Object.assign(filter, { type: "search", className: "filter", placeholder: "Find rows", ariaLabel: "Find rows" });
  filter.addEventListener("input", () => {
    const wanted = filter.value.toLowerCase();
    for (const row of body.rows) row.hidden = !row.textContent.toLowerCase().includes(wanted);
  });
  block.querySelector(".scroll").before(filter);
}

// Paper gets everything: no row filtered out, no section folded.
addEventListener("beforeprint", () => {
  for (const filter of document.querySelectorAll(".filter")) {
    filter.value = "";
    filter.dispatchEvent(new Event("input"));
  }
  for (const section of document.querySelectorAll("details")) section.open = true;
});
