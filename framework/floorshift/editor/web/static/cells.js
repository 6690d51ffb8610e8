// Select a block of a sheet's cells, by a drag or by a table's button, for the form that names it.

let anchor = null;

export function listenToCells() {
  document.addEventListener("pointerdown", ({ target, button, shiftKey }) => {
    const cell = !target.closest("form") && target.closest("[data-cell]");
    if (!cell || button !== 0) return;
    if (!(shiftKey && anchor?.isConnected)) anchor = cell;
    select(anchor, cell);
  });
  document.addEventListener("pointerover", ({ target, buttons }) => {
    const cell = target.closest("[data-cell]");
    if (cell && buttons === 1 && anchor?.isConnected) select(anchor, cell);
  });
  document.addEventListener("click", ({ target }) => {
    const { cells, kind } = target.closest("[data-cells]")?.dataset ?? {};
    if (!cells) return;
    const [first, last = first] = cells.split(":");
    const corners = [first, last].map((name) => document.querySelector(`[data-cell="${name}"]`));
    if (corners.every(Boolean)) select(...corners);
    document.getElementById("cells").value = `${first}:${last}`;
    document.getElementById("kind").value = kind;
  });
}

function select(one, other) {
  const between = (number, a, b) => Math.min(a, b) <= number && number <= Math.max(a, b);
  const row = (cell) => cell.parentNode.rowIndex;
  const isIn = (cell) => between(row(cell), row(one), row(other)) && between(cell.cellIndex, one.cellIndex, other.cellIndex);
  const cells = [...document.querySelectorAll("[data-cell]")];
  const block = cells.filter((cell) => cell.classList.toggle("selected", isIn(cell)));
  document.getElementById("cells").value = `${block[0].dataset.cell}:${block.at(-1).dataset.cell}`;
}
