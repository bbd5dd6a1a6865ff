// The schedule's axis: what a time is called, and which times get a label.
import { NONE, figure } from "./dom.js";

const [MINUTE, HOUR, DAY] = [60, 3600, 86400];
const ROUND_SECONDS = [1, 10, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 2 * HOUR, 4 * HOUR, 12 * HOUR, DAY, 7 * DAY, 28 * DAY, 364 * DAY];
const SLIVER = 1e-9;

export class NumberAxis {
  constructor({ origin, horizon }) {
    Object.assign(this, { origin, horizon, closures: [] });
  }

  text(time) {
    return figure(time);
  }

  /** [time, text] for about `count` labels, in falling order of importance. */
  ticks(count) {
    const rough = (this.horizon - this.origin) / count;
    const unit = 10 ** Math.floor(Math.log10(rough));
    const stride = unit * ([1, 2, 5].find((factor) => factor * unit >= rough) ?? 10);
    const first = Math.floor(this.origin / stride) + 1;
    const times = Array.from({ length: Math.ceil(count) }, (_, at) => (first + at) * stride);
    return [this.origin, ...times.filter((time) => time <= this.horizon)].map((time) => [time, figure(time)]);
  }
}

/** The axis counts working time, so the shop's closures take no room on it. */
export class DateAxis {
  constructor({ horizon, calendar }) {
    Object.assign(this, { horizon, ...calendar });
    this.closures = this.stretches.slice(1).map(([time, reopens]) => ({ time, seconds: reopens - this.seconds(time, false) }));
  }

  /** At a closure, work that ends does so before it, and work that starts after it. */
  seconds(time, isAStart) {
    const at = this.stretches.findLastIndex(([from]) => from <= time + (isAStart ? SLIVER : -SLIVER));
    const [from, opens] = this.stretches[at === NONE ? 0 : at];
    return Math.round(opens + (time - from) * this.unit);
  }

  text(time, isAStart = false) {
    return this.dated(this.seconds(time, isAStart), { withDay: true, withClock: true });
  }

  dated(seconds, { withDay, withClock, withYear = false }) {
    const [weekday, day, month, year, clock] = new Date(seconds * 1000).toUTCString().replace(",", "").split(" ");
    const dayNumber = Math.floor(seconds / DAY) - Math.floor(this.stretches[0][1] / DAY) + 1;
    const date = this.hasDate ? [weekday, Number(day), month, withYear && year] : [dayNumber > 1 && `day ${dayNumber}`];
    const shortDate = this.hasDate ? [weekday] : date;
    return [...(withDay ? date : shortDate), withClock && clock.replace(/:00$/, "")].filter(Boolean).join(" ");
  }

  ticks(count) {
    const rough = (this.horizon * this.unit) / count;
    const strides = ROUND_SECONDS.filter((seconds) => seconds >= rough / 2).slice(0, 3).reverse();
    const span = this.seconds(this.horizon, false) - this.stretches[0][1];
    const style = { withClock: span < 14 * DAY, withYear: span > 300 * DAY };
    const openings = this.stretches.map(([time, opens]) => [time, this.dated(opens, { ...style, withDay: true })]);
    const rounds = strides.flatMap((stride) =>
      this.stretches.flatMap(([from, opens], at) => {
        const closes = opens + ((this.stretches[at + 1]?.[0] ?? this.horizon) - from) * this.unit;
        const ticks = [];
        for (let seconds = (Math.floor(opens / stride) + 1) * stride; seconds < closes; seconds += stride)
          ticks.push([from + (seconds - opens) / this.unit, this.dated(seconds, { ...style, withDay: span > 6 * DAY })]);
        return ticks;
      }),
    );
    return [...openings, ...rounds];
  }
}

export function durationText(seconds) {
  const [size, unit] = seconds >= 2 * DAY ? [DAY, "days"] : seconds >= HOUR ? [HOUR, "h"] : [MINUTE, "min"];
  return `${Number((seconds / size).toFixed(1))} ${unit}`;
}
