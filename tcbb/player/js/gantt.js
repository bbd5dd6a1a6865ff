// The current path's partial schedule over the best so far. Without jobs, the two paths as text.
import {
  element,
  freshContext,
  pathText,
  setText,
  shortened,
  textWidth,
  withAttributes,
  write,
} from "./dom.js";

export const ROW_NAMES = ["This path", "Best so far"];
const INSET = 10;
const round = (time) => Number(time.toPrecision(12));

function rowNames() {
  return element("div", "tp-heading tp-rows", ...ROW_NAMES.map((name) => element("b", "", name)));
}

export class PathStrip {
  constructor(timeline) {
    this.timeline = timeline;
    this.rows = [element("div"), element("div")];
    this.element = element(
      "section",
      "tp-panel tp-strip tp-paths",
      rowNames(),
      element("div", "tp-rows", ...this.rows),
    );
  }

  resize() {}

  draw() {
    const solution = this.timeline.solution();
    setText(this.rows[0], pathText(this.timeline.labelsOn()) || "–");
    setText(this.rows[1], solution ? `${pathText(solution.path)}, at cost ${solution.cost}` : "none yet");
  }
}

export class Gantt {
  constructor(timeline) {
    this.timeline = timeline;
    this.facts = timeline.script.gantt;
    this.canvas = withAttributes(element("canvas"), { role: "img" });
    this.holder = element("div", "tp-canvas", this.canvas);
    this.element = element("section", "tp-panel tp-strip tp-gantt", rowNames(), this.holder);
    this.canvas.addEventListener("pointermove", ({ offsetX: x, offsetY: y }) => {
      const row = this.rows[y < (this.height - 16) / 2 ? 0 : 1];
      const bar = row.find(([, start, end, setup]) => this.x(start - setup) <= x && x <= this.x(end));
      this.canvas.title = bar ? this.describe(bar) : "";
    });
  }

  resize() {
    [this.width, this.height] = [this.holder.clientWidth, this.holder.clientHeight];
  }

  x(time) {
    return INSET + (time / this.facts.horizon) * (this.width - 2 * INSET);
  }

  describe([job, start, end, setup]) {
    const due = this.facts.dueDates ? `, due ${this.facts.dueDates[job]}` : "";
    return `${this.facts.jobs[job]} from ${round(start)} to ${round(end)}${setup ? ` after a setup of ${setup}` : ""}${due}`;
  }

  draw(palette) {
    const current = this.timeline.route().flatMap((stop) => (stop.bar ? [stop.bar] : []));
    this.rows = [current, this.timeline.solution()?.bars ?? []];
    const words = current.slice(0, 20).map((bar) => this.describe(bar));
    this.canvas.setAttribute("aria-label", `This path's schedule: ${words.join("; ") || "empty"}`);
    this.paint(freshContext(this.canvas, this.width, this.height), palette);
  }

  paint(context, palette) {
    const pitch = (this.height - 16) / 2;
    this.rows.forEach((bars, row) => {
      const [top, height, colour] = [row * pitch + 3, pitch - 3, row ? "green" : "blue"];
      context.fillStyle = palette.panel;
      context.fillRect(INSET, top, this.width - 2 * INSET, height);
      for (const bar of bars)
        this.paintBar(context, palette, bar, top, height, colour, !row && bar === bars.at(-1));
    });
    this.paintAxis(context, palette);
  }

  paintBar(context, palette, [job, start, end, setup], top, height, colour, isNewest) {
    const [left, width] = [this.x(start), this.x(end) - this.x(start)];
    if (setup) this.paintSetup(context, palette, this.x(start - setup), left, top, height);
    context.fillStyle = palette[isNewest || width < 4 ? colour : `${colour}-tint`];
    context.fillRect(left, top, Math.max(width, 0.5), height);
    if (width < 4) return;
    context.strokeStyle = palette[colour];
    context.lineWidth = 1;
    context.strokeRect(left + 0.5, top + 0.5, width - 1, height - 1);
    const late = this.facts.dueDates ? round(end - this.facts.dueDates[job]) : 0;
    if (late > 0) {
      const from = Math.max(left, this.x(end - late));
      context.fillStyle = palette.red;
      context.fillRect(from, top + height - 3, left + width - from, 3);
    }
    const name = this.facts.jobs[job];
    const text = late > 0 && textWidth(`${name}, ${late} late`, 12) < width ? `${name}, ${late} late` : name;
    if (width < Math.min(textWidth(name, 12) + 2, 28)) return;
    const ink = isNewest ? palette.paper : palette.ink;
    write(context, shortened(text, 12, width - 2), left + width / 2, top + height / 2 + 0.5, 12, ink, 600);
  }

  paintSetup(context, palette, left, right, top, height) {
    context.fillStyle = palette["amber-tint"];
    context.fillRect(left, top + 2, right - left, height - 4);
    context.strokeStyle = palette.amber;
    context.lineWidth = 1;
    context.setLineDash([2, 2]);
    context.strokeRect(left + 0.5, top + 2.5, right - left - 1, height - 5);
    context.setLineDash([]);
    if (right - left > 32) write(context, "setup", (left + right) / 2, top + height / 2, 11, palette.amber);
  }

  paintAxis(context, palette) {
    const { due, timed, horizon } = this.facts;
    const y = this.height - 7;
    const rules = due === null ? [] : [[due, `due ${due}`, palette.red]];
    const clock = round(this.rows[0].at(-1)?.[2] ?? 0);
    if (timed && this.timeline.route().length) rules.push([clock, `T = ${clock}`, palette.blue]);
    for (const [time, text, colour] of rules) {
      const half = textWidth(text, 12) / 2;
      context.fillStyle = colour;
      context.fillRect(this.x(time) - 1, 0, 2, this.height - 14);
      write(context, text, Math.min(Math.max(this.x(time), half), this.width - half), y, 12, colour, 700);
    }
    const rough = (horizon * 70) / this.width;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const stride = unit * [1, 2, 5, 10].find((factor) => factor * unit >= rough);
    for (let time = 0; this.x(time) < this.width - INSET - 8; time += stride) {
      const isClear = rules.every(
        ([at, text]) => Math.abs(this.x(at) - this.x(time)) > textWidth(text, 12) + 6,
      );
      if (isClear) write(context, String(round(time)), this.x(time), y, 11, palette.soft);
    }
  }
}
