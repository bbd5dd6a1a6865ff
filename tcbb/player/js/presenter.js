// For a lesson: a clicker's keys turn its pages wherever the focus is, and each new stop is read out.
import { element, withAttributes } from "./dom.js";

const BUTTONS = { PageUp: ".st-key-lesson-back button", PageDown: ".st-key-lesson-next button" };

function turnPage(event) {
  const button = document.querySelector(BUTTONS[event.key] ?? ":not(*)");
  if (!button || event.ctrlKey || event.altKey || event.metaKey || event.shiftKey) return;
  // Before a slider or a list can take the key for itself.
  event.preventDefault();
  event.stopImmediatePropagation();
  button.click();
}

export default function present({ data, parentElement: host }) {
  window.addEventListener("keydown", turnPage, { capture: true });
  // A screen reader announces changes only in a region that was there before them.
  const live = { "aria-live": "polite", "aria-atomic": "true", role: "status" };
  const region = host.querySelector("[aria-live]") ?? host.appendChild(withAttributes(element("div", "lesson-announcement"), live));
  if (region.textContent !== data.text) region.textContent = data.text;
  return () => window.removeEventListener("keydown", turnPage, { capture: true });
}
