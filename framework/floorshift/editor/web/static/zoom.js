// Zoom the floor. At 1 it fits its room, and above that the room scrolls.

const STEP = 1.4;
const MOST = 12;
const stage = document.getElementById("stage");
let factor = 1;

export function listenToZoom() {
  document.addEventListener("click", ({ target }) => {
    const steps = target.closest("button")?.dataset.zoom;
    if (steps) zoom(Number(steps));
  });
  const onWheel = (event) => {
    if (!(event.ctrlKey || event.metaKey) || !event.deltaY) return;
    event.preventDefault();
    zoom(Math.max(-1, Math.min(-event.deltaY / 40, 1)), { x: event.clientX, y: event.clientY });
  };
  stage.addEventListener("wheel", onWheel, { passive: false });
}

/** By so many steps, or with 0 to fit. The point `about` of the window stays over the same place. */
export function zoom(steps, about = middleOf(stage)) {
  const figure = stage.querySelector("figure");
  if (!figure) return;
  const before = figure.getBoundingClientRect();
  factor = steps ? Math.max(1, Math.min(factor * STEP ** steps, MOST)) : 1;
  stage.style.setProperty("--zoom", factor);
  const after = figure.getBoundingClientRect();
  const growth = after.width / before.width;
  stage.scrollBy(after.x + (about.x - before.x) * growth - about.x, after.y + (about.y - before.y) * growth - about.y);
}

function middleOf(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  return { x: x + width / 2, y: y + height / 2 };
}
