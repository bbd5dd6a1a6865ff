// Painting walls, costs and the two ends onto a grid.
import { button, element, withAttributes } from "./dom.js";

const BRUSHES = { "#": "Wall", ".": "Open", S: "Start", G: "Goal", 3: "Cost 3", 9: "Cost 9" };

export class MazeEditor {
  constructor(drawing) {
    this.drawing = drawing;
    this.brush = "#";
    this.buttons = ["#", ".", "S", "G", "3", "9"].map((mark) => {
      const choose = () => {
        this.brush = mark;
        this.draw();
      };
      return withAttributes(button("tp-button", choose, BRUSHES[mark]), { value: mark });
    });
    const diagonal = withAttributes(element("input"), { type: "checkbox" });
    diagonal.checked = drawing.diagonal;
    diagonal.addEventListener("change", () => {
      drawing.diagonal = diagonal.checked;
      this.onChange();
    });
    const help = element("small", "", "Click or drag to paint. A wall's brush clears walls too.");
    const tools = element("div", "tp-tools tp-inspector", ...this.buttons, element("label", "", diagonal, " Diagonal moves"), help);
    this.grid = withAttributes(element("div", "tp-maze"), { role: "img", "aria-label": "The maze to paint" });
    this.grid.style.setProperty("--tp-rows", drawing.rows.length);
    this.grid.style.setProperty("--tp-columns", drawing.rows[0].length);
    this.cells = [...drawing.rows.join("")].map(() => element("div"));
    this.grid.append(...this.cells);
    this.element = element("div", "tp tp-editor", tools, element("div", "tp-panel tp-sheet", this.grid));
    this.listen();
  }

  listen() {
    let stroke = null;
    const cellAt = ({ clientX, clientY }) => this.cells.indexOf(document.elementFromPoint(clientX, clientY));
    this.grid.addEventListener("pointerdown", (event) => {
      const isOnAWall = this.drawing.rows.join("")[cellAt(event)] === "#";
      stroke = this.brush === "#" && isOnAWall ? "." : this.brush;
      this.grid.setPointerCapture(event.pointerId);
      this.paint(cellAt(event), stroke);
    });
    this.grid.addEventListener("pointermove", (event) => stroke && this.paint(cellAt(event), stroke));
    this.grid.addEventListener("lostpointercapture", () => {
      stroke = null;
      this.onChange();
    });
  }

  /** The start and the goal can be moved, but not painted over. */
  paint(cell, mark) {
    const width = this.drawing.rows[0].length;
    let marks = this.drawing.rows.join("");
    if (cell < 0 || "SG".includes(marks[cell])) return;
    if ("SG".includes(mark)) marks = marks.replaceAll(mark, ".");
    marks = marks.slice(0, cell) + mark + marks.slice(cell + 1);
    this.drawing.rows = this.drawing.rows.map((_, row) => marks.slice(row * width, (row + 1) * width));
    this.draw();
  }

  draw() {
    for (const each of this.buttons) each.ariaPressed = each.value === this.brush;
    [...this.drawing.rows.join("")].forEach((mark, cell) => {
      this.cells[cell].dataset.mark = mark;
      this.cells[cell].textContent = "#.".includes(mark) ? "" : mark;
    });
  }
}
