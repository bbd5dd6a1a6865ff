// Before the search there is no graph. In its place: each schedule so far, the gap, and the choices left.
import { element, figure, grouped, shape } from "./dom.js";

const [MARGIN, LABELS, FIGURES, TALLEST_ROW, SHORTEST_ROW, GAUGES] = [12, 0.24, 0.12, 34, 18, 92];
const paint = (name) => `var(--tp-${name})`;
const words = (x, y, text, more = {}) => shape("text", { x, y, fill: paint("soft"), "font-size": 13, ...more }, text);
const fitted = (text, width) => (text.length * 6.2 > width ? `${text.slice(0, Math.max(width / 6.2 - 1, 0))}…` : text);

export class HeadStart {
  constructor(timeline) {
    this.timeline = timeline;
    this.facts = timeline.script.headStart;
    this.element = element("div", "tp-head-start");
  }

  draw() {
    const { steps, isAll } = this.facts;
    const step = Math.min(this.timeline.step, steps.length - 1);
    this.element.hidden = this.timeline.step >= steps.length && !isAll;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (this.element.hidden || this.drawn === `${step} ${width} ${height}`) return;
    this.drawn = `${step} ${width} ${height}`;
    const left = MARGIN + LABELS * width;
    const axis = { left, width: width * (1 - FIGURES) - left - MARGIN };
    const sofar = steps.slice(0, step + 1);
    const parts = [...this.schedules(sofar, axis, height - GAUGES), ...this.gauges(sofar, axis, height - GAUGES)];
    const label = "The schedules found before the search, the gap, and the choices left";
    this.element.replaceChildren(shape("svg", { width, height, role: "img", "aria-label": label }, ...parts));
  }

  /** A job is dark where it has another neighbour before it than in the row above. */
  schedules(sofar, axis, room) {
    const { solutions, gantt } = this.timeline.script;
    const found = sofar.filter((step) => step.type === "incumbent");
    const count = this.facts.steps.filter((step) => step.type === "incumbent").length;
    const pitch = Math.max(SHORTEST_ROW, Math.min(TALLEST_ROW, (room - 30) / count));
    const first = Math.max(found.length - Math.max(Math.floor((room - 30) / pitch), 1), 0);
    const x = (time) => axis.left + (axis.width * (time - gantt.origin)) / (gantt.horizon - gantt.origin);
    const rows = found.slice(first).flatMap(({ by, upper }, row) => {
      const [y, { bars }, above] = [30 + row * pitch, solutions[first + row], solutions[first + row - 1]?.bars ?? []];
      const followed = new Map(above.map(([job], at) => [job, above[at - 1]?.[0]]));
      const jobs = bars.flatMap(([job, start, end], at) => {
        const hasMoved = above.length && followed.get(job) !== bars[at - 1]?.[0];
        const [name, width] = [gantt.jobs[job], Math.max(x(end) - x(start), 1)];
        const box = { x: x(start), y, width, height: pitch - 5, fill: paint(hasMoved ? "green" : "green-tint"), stroke: paint("paper") };
        const ink = { fill: paint(hasMoved ? "paper" : "ink"), "font-size": 11, "text-anchor": "middle" };
        const label = width > 6 * name.length + 3 ? [words(x(start) + width / 2, y + pitch / 2 + 1, name, ink)] : [];
        return [shape("rect", box, shape("title", {}, name)), ...label];
      });
      const middle = y + pitch / 2 + 2;
      return [
        words(MARGIN, middle, fitted(by, axis.left - 2 * MARGIN)),
        ...(bars.length ? jobs : [words(axis.left, middle, "Too many jobs to draw")]),
        words(axis.left + axis.width + 8, middle, figure(upper), { fill: paint("ink") }),
      ];
    });
    return [words(axis.left, 20, fitted("Each better schedule, and its cost. Dark jobs have moved.", axis.width)), ...rows];
  }

  gauges(sofar, axis, top) {
    const { lower, upper } = sofar.at(-1);
    const narrowed = sofar.findLast((step) => step.type === "narrow");
    // From the first bound to the second schedule, as the first is often so poor that it would flatten the rest.
    const uppers = this.facts.steps.filter((step) => step.type === "incumbent").map((step) => step.upper);
    const low = this.facts.steps.find((step) => step.type === "bound")?.lower ?? lower;
    const high = uppers[1] ?? uppers[0] ?? low;
    const share = (cost) => (high > low ? Math.min(Math.max((cost - low) / (high - low), 0), 1) : 1);
    const gauge = (y, name, text, from, to, colour) => [
      words(MARGIN, y + 13, name),
      shape("rect", { x: axis.left, y, width: axis.width, height: 16, fill: paint("faint") }),
      shape("rect", { x: axis.left + from * axis.width - 1, y, width: (to - from) * axis.width + 2, height: 16, fill: paint(colour) }),
      words(axis.left, y + 31, fitted(text, axis.width + 60), { fill: paint("ink") }),
    ];
    const range = lower === upper ? `is ${figure(lower)}` : `is from ${figure(lower)} to ${upper === null ? "∞" : figure(upper)}`;
    const choices = narrowed && `${grouped(narrowed.left)} of ${grouped(narrowed.total)} ${narrowed.choices}`;
    return [
      ...gauge(top + 4, "The gap", `The optimum ${range}`, share(lower), upper === null ? 1 : share(upper), "blue"),
      ...(narrowed ? gauge(top + 48, "Choices left", choices, 0, narrowed.left / (narrowed.total || 1), "red") : []),
    ];
  }
}
