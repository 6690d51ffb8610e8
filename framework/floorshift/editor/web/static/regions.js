// Put the server's HTML in place. It has escaped every name, and only what has changed is touched.

const shown = new WeakMap();

/** A field reports a change when it is taken off the page, which is none of the planner's doing. */
export let isFilling = false;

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
  const [focused, inputs] = [document.activeElement, [...region.querySelectorAll("input[id]:not([type=checkbox])")]];
  isFilling = true;
  region.innerHTML = html;
  // A field that is being typed in is kept, with its caret.
  for (const input of inputs) {
    const fresh = document.getElementById(input.id);
    if (!fresh || (input.value === input.defaultValue && (input !== focused || input.value !== fresh.value))) continue;
    fresh.replaceWith(Object.assign(input, { value: input.value, defaultValue: fresh.defaultValue }));
    if (input === focused) input.focus();
  }
  isFilling = false;
  region.scrollTo(scrollLeft, scrollTop);
  region.querySelector('.tabs [aria-current="true"], td.faulty')?.scrollIntoView({ block: "nearest", inline: "nearest" });
}
