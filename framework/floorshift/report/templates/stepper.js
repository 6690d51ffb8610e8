// Show one period at a time. Without this script, and in print, all of them are shown.
(() => {
  const section = document.getElementById("floors");
  const nav = section.querySelector("nav");
  if (!nav) return;
  const periods = [...section.querySelectorAll(".period")];
  const strip = nav.querySelector(".tabs");
  const tabs = [...strip.children];
  const [previous, next] = nav.querySelectorAll(".step");
  let shown = 0;

  function show(wanted) {
    const { scrollLeft, scrollTop } = periods[shown].querySelector("figure");
    shown = Math.max(0, Math.min(wanted, periods.length - 1));
    periods.forEach((period, index) => period.classList.toggle("shown", index === shown));
    tabs.forEach((tab, index) => tab.setAttribute("aria-current", index === shown));
    previous.setAttribute("aria-disabled", shown === 0);
    next.setAttribute("aria-disabled", shown === periods.length - 1);
    // On a floor too large for the window, keep the same corner in view.
    periods[shown].querySelector("figure").scrollTo(scrollLeft, scrollTop);
    strip.scrollLeft = tabs[shown].offsetLeft - (strip.clientWidth - tabs[shown].offsetWidth) / 2;
  }

  tabs.forEach((tab, index) => tab.addEventListener("click", () => show(index)));
  previous.addEventListener("click", () => show(shown - 1));
  next.addEventListener("click", () => show(shown + 1));
  document.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    show(shown + step);
  });

  nav.hidden = false;
  section.classList.add("stepping");
  show(periods.findIndex((period) => !period.classList.contains("today")));
})();
