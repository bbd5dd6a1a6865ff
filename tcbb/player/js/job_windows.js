// Above the schedule, a line for each job: from its release date, past its due date, to its deadline.
import { clamp, shortened, textWidth, write } from "./dom.js";

const PITCH = 10;
const MOST_NAMED = 7;

export class JobWindows {
  constructor(facts, axis) {
    Object.assign(this, { facts, axis });
    this.height = facts.hasWindows ? clamp(facts.jobs.length, 4, MOST_NAMED) * PITCH + 6 : 0;
    this.pitch = (this.height - 6) / facts.jobs.length;
  }

  /** The marks in use, with their names. */
  key() {
    const { releases, dueDates, deadlines } = this.facts;
    if (!this.height) return [];
    return [releases && "► release", dueDates && "◆ due", deadlines && "▮ deadline"].filter(Boolean);
  }

  dates(job) {
    return [this.facts.releases, this.facts.dueDates, this.facts.deadlines].map((dates) => dates?.[job] ?? null);
  }

  jobAt(y) {
    return clamp(Math.floor((y - 4) / this.pitch), 0, this.facts.jobs.length - 1);
  }

  describe(job) {
    const text = (time, at) => this.facts.dateTexts?.[at]?.[job] ?? this.axis.text(time, at === 0);
    return this.dates(job).flatMap((time, at) => (time === null ? [] : [`${["released", "due", "deadline"][at]} ${text(time, at)}`]));
  }

  /** `x` gives a time's place. The window of the job in question is drawn last, and in full colour. */
  paint(context, palette, x, inQuestion) {
    if (!this.height) return;
    const others = [...this.facts.jobs.keys()].filter((job) => job !== inQuestion);
    context.globalAlpha = inQuestion === undefined ? 1 : 0.75;
    for (const job of others) this.paintOne(context, palette, x, job, false);
    context.globalAlpha = 1;
    if (inQuestion !== undefined) this.paintOne(context, palette, x, inQuestion, true);
  }

  paintOne(context, palette, x, job, isStressed) {
    const { origin, horizon, jobs } = this.facts;
    const [release, due, deadline] = this.dates(job);
    const isOnAxis = (time) => time !== null && time >= origin && time <= horizon;
    const place = (time) => x(clamp(time, origin, horizon));
    const [y, size] = [4 + (job + 0.5) * this.pitch, isStressed ? 4 : clamp(this.pitch * 0.4, 1.2, 4)];
    const [left, right] = [place(release ?? origin), place(deadline ?? horizon)];
    const colour = palette[isStressed ? "blue" : "soft"];
    const polygon = (fill, at, ...corners) => {
      context.fillStyle = fill;
      context.beginPath();
      for (const [across, down] of corners) context.lineTo(x(at) + across * size, y + down * size);
      context.fill();
    };
    // Past its due date a job may still run, but late.
    const onTime = due === null ? right : clamp(place(due), left, Math.max(left, right));
    context.fillStyle = colour;
    context.fillRect(left, y - 0.5, Math.max(0, onTime - left), isStressed ? 1.5 : 1);
    context.fillStyle = palette["red-tint"];
    context.fillRect(onTime, y - size / 4, Math.max(0, right - onTime), size / 2);
    if (isOnAxis(release)) polygon(colour, release, [0, -1], [1.5, 0], [0, 1]);
    if (isOnAxis(due)) polygon(palette.red, due, [-1, 0], [0, -1], [1, 0], [0, 1]);
    if (isOnAxis(deadline)) polygon(palette.ink, deadline, [-0.8, -1], [0, -1], [0, 1], [-0.8, 1]);
    if (!isStressed && jobs.length > MOST_NAMED) return;
    const name = shortened(jobs[job], 10.5, 90);
    const half = textWidth(name, 10.5) / 2 + 2;
    const isDueThere = due !== null && place(due) < left + 2 * half + 12;
    const centre = left - 2 * half > 0 ? left - half : (isDueThere ? place(due) : left) + 7 + half;
    context.fillStyle = palette.paper;
    context.fillRect(centre - half, y - 4, 2 * half, 8);
    write(context, name, centre, y + 0.5, 10.5, isStressed ? colour : palette.ink, 600);
  }
}
