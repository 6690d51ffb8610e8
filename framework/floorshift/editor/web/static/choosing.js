// The chosen department, and choosing a second one to swap it with.

let lastSeen;

export function markChosen(number) {
  document.querySelector("[data-outline].chosen")?.classList.remove("chosen");
  document.querySelector(`[data-outline="${number}"]`)?.classList.add("chosen");
}

/** On a floor that is zoomed in, scroll to it if it is somewhere new. */
export function bringIntoView() {
  const chosen = document.querySelector("[data-outline].chosen");
  const where = chosen?.cloneNode().outerHTML;
  if (where !== lastSeen) chosen?.scrollIntoView({ block: "nearest", inline: "nearest" });
  lastSeen = where;
}

/** The number of the department so many places on from this one, among those on the floor. */
export function nextDepartment(number, step) {
  const numbers = [...document.querySelectorAll("[data-outline]")].map((one) => Number(one.dataset.outline));
  const at = numbers.indexOf(number);
  return numbers.at(at < 0 ? Math.min(step, 0) : (at + step) % numbers.length) ?? 0;
}

export function isSwapping() {
  return document.getElementById("swapping")?.hidden === false;
}

export function setSwapping(wanted) {
  const form = document.getElementById("swapping");
  if (!form || form.hidden === !wanted) return;
  form.hidden = !wanted;
  (wanted ? form.elements.other : document.getElementById("stage")).focus();
}
