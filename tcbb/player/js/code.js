// The pseudocode, with the current line lit. A click on a line sets a breakpoint.
import { button, element, withAttributes } from "./dom.js";

export class Pseudocode {
  constructor(timeline, onToggle) {
    this.timeline = timeline;
    this.lines = timeline.script.code.map(({ text, stops }, line) => {
      const row = stops
        ? button("tp-line", () => onToggle(line), text.trim())
        : element("div", "tp-line", text.trim());
      row.style.setProperty("--tp-indent", text.length - text.trimStart().length);
      return stops ? withAttributes(row, { title: "Click to pause at this line" }) : row;
    });
    this.list = element("div", "tp-lines", ...this.lines);
    const heading = element(
      "div",
      "tp-bar",
      element("b", "", timeline.script.title),
      element("small", "", "click a line to pause there"),
    );
    this.element = element("section", "tp-panel tp-code", heading, this.list);
  }

  draw(breakLines) {
    const current = this.timeline.now("line");
    this.lines.forEach((row, line) => {
      row.ariaCurrent = line === current ? "step" : null;
      if (row.type) row.ariaPressed = breakLines.has(line);
    });
    const [row, list] = [this.lines[current], this.list];
    if (!row) return;
    if (
      row.offsetTop < list.scrollTop ||
      row.offsetTop + row.offsetHeight > list.scrollTop + list.clientHeight
    ) {
      list.scrollTop = row.offsetTop - list.clientHeight / 2;
    }
  }
}
