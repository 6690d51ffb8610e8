// Put the server's HTML in place. It has escaped every name, and only what has changed is touched.

const shown = new WeakMap();

/** Regions that are not given become empty. */
export function showAll(regions) {
  const focused = document.activeElement;
  for (const region of document.querySelectorAll("[data-region]")) fill(region, regions[region.id] ?? "");
  // This one lies within the stage, and so has to wait for it.
  showSome({ marks: regions.marks ?? "" });
  if (!focused.isConnected) {
    const successor = document.getElementById(focused.id);
    (successor?.checkVisibility() && !successor.disabled ? successor : document.getElementById("stage")).focus();
  }
}

export function showSome(regions) {
  for (const [id, html] of Object.entries(regions)) fill(document.getElementById(id), html);
}

/** Have a region filled afresh next time, since a script has changed it. */
export function spoil(region) {
  shown.delete(region);
}

function fill(region, html) {
  if (!region || shown.get(region) === html) return;
  shown.set(region, html);
  const { scrollLeft, scrollTop } = region;
  const typed = [...region.querySelectorAll("input[id]")].filter((input) => input.value !== input.defaultValue);
  region.innerHTML = html;
  for (const { id, value } of typed) Object.assign(document.getElementById(id) ?? {}, { value });
  region.scrollTo(scrollLeft, scrollTop);
  region.querySelector('.tabs [aria-current="true"], td.faulty')?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
