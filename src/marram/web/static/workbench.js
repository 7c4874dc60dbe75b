// Keyboard habits from spreadsheets, and keeping the focus when part of a page is redrawn.
{
  const address = new URL(location);
  address.searchParams.delete("token"); // it is in a cookie now
  history.replaceState(history.state, "", address);

  addEventListener("popstate", () => {
    if (!location.hash) location.reload(); // a study's views share one page
  });

  const finishEdit = () => {
    const active = document.activeElement;
    if (active?.matches("input[type=text]")) {
      active.blur();
      active.focus();
    }
  };
  addEventListener("beforeunload", finishEdit);

  const moveInColumn = (input, down) => {
    const cell = input.closest("td");
    let row = cell.parentElement;
    while ((row = down ? row.nextElementSibling : row.previousElementSibling)) {
      const next = row.cells[cell.cellIndex]?.querySelector("input");
      if (next) {
        next.focus();
        next.select();
        return;
      }
    }
  };

  addEventListener("keydown", (event) => {
    if ((event.ctrlKey || event.metaKey) && event.key === "s") {
      event.preventDefault();
      finishEdit();
      document.querySelector(".save")?.click();
    } else if (event.target.matches?.(".sheet td input[type=text]")) {
      if (!["Enter", "ArrowDown", "ArrowUp"].includes(event.key)) return;
      if (event.key !== "Enter") event.preventDefault();
      moveInColumn(event.target, event.key !== "ArrowUp" && !event.shiftKey);
    }
  });

  let focused = null;
  addEventListener("focusin", (event) => {
    if (event.target.dataset?.focus) focused = event.target;
  });
  addEventListener("pointerdown", () => (focused = null));
  new MutationObserver(() => {
    if (!focused || focused.isConnected) return;
    if (document.activeElement?.matches("input, select, button, a, textarea, .cm-content")) return;
    const key = CSS.escape(focused.dataset.focus);
    [...document.querySelectorAll(`[data-focus="${key}"]`)].pop()?.focus({ preventScroll: true });
  }).observe(document.documentElement, { childList: true, subtree: true });
}
