// Arcs between nodes at any angle: from border to border, and bowed round whatever is in the way.

const MOST_ARCS_TO_STEER = 400;
const TRIED_BOWS = [0, 30, -30, 60, -60, 100, -100, 150, -150, 220, -220];

export function pointOn({ x0, y0, cx, cy, x1, y1 }, t) {
  const mix = (a, b, c) => (1 - t) ** 2 * a + 2 * t * (1 - t) * b + t ** 2 * c;
  return [mix(x0, cx, x1), mix(y0, cy, y1)];
}

/** `bow` is how far the control point lies to the arc's right. `w` and `h` are a node's size. */
export function curveBetween([tailX, tailY], [headX, headY], bow, { w, h }) {
  if (tailX === headX && tailY === headY) {
    const [reach, top] = [Math.min(w / 4, 14) + 2, tailY - h / 2];
    return { x0: tailX - reach, y0: top, cx: tailX, cy: top - 40, x1: tailX + reach, y1: top, bow: 1 };
  }
  const length = Math.hypot(headX - tailX, headY - tailY);
  const cx = (tailX + headX) / 2 - ((headY - tailY) / length) * bow;
  const cy = (tailY + headY) / 2 + ((headX - tailX) / length) * bow;
  const border = (x, y) => {
    const share = Math.min(1, 1 / (((cx - x) / (w / 2 + 1)) ** 4 + ((cy - y) / (h / 2 + 1)) ** 4) ** 0.25);
    return [x + (cx - x) * share, y + (cy - y) * share];
  };
  const [[x0, y0], [x1, y1]] = [border(tailX, tailY), border(headX, headY)];
  return { x0, y0, cx, cy, x1, y1, bow };
}

/** The first of the bows that passes behind the fewest other nodes. */
export function clearestBow(points, tail, head, bows, size) {
  const hidden = (bow) => {
    const curve = curveBetween(points[tail], points[head], bow, size);
    const samples = Array.from({ length: 41 }, (_, at) => pointOn(curve, at / 40));
    const covers = ([x, y], node) =>
      node !== tail &&
      node !== head &&
      samples.some(([atX, atY]) => Math.abs(atX - x) < size.w / 2 + 4 && Math.abs(atY - y) < size.h / 2 + 4);
    return points.filter(covers).length;
  };
  let [best, fewest] = [bows[0], Infinity];
  for (const bow of bows) {
    const count = hidden(bow);
    if (count < fewest) [best, fewest] = [bow, count];
    if (!count) break;
  }
  return best;
}

/** Opposite arcs of different costs each keep to their right. */
export function bowsToTry(isOneOfAPair) {
  return isOneOfAPair ? [22, ...TRIED_BOWS.filter((bow) => bow > 0)] : TRIED_BOWS;
}

/** For each arc its `bow`, and its `twin`: the arc back, if that costs the same and so shares its line. */
export function chooseBows({ script, x, y, glyph }) {
  const costs = new Map(script.steps.changes[0].flatMap(([field, arc, cost]) => (field === "cost" ? [[arc, cost]] : [])));
  const numbers = new Map(script.arcs.map((ends, arc) => [ends.join(), arc]));
  const points = x.map((_, node) => [x[node], y[node]]);
  const chosen = [];
  script.arcs.forEach(([tail, head], arc) => {
    const back = tail === head ? undefined : numbers.get([head, tail].join());
    const twin = back !== undefined && costs.get(back) === costs.get(arc) ? back : null;
    const bows = bowsToTry(back !== undefined && twin === null);
    const isSteered = script.arcs.length <= MOST_ARCS_TO_STEER && tail !== head;
    const own = () => (isSteered ? clearestBow(points, tail, head, bows, glyph) : bows[0]);
    chosen.push({ twin, bow: twin !== null && twin < arc ? -chosen[twin].bow : own() });
  });
  return chosen;
}
