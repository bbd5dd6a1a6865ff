// Where a label leaves no doubt about whose it is.
import { areNear, lengthOf, pathMeets, pointAlong } from "./paths.js";

const STRIDE = 4;
const MOST_STRIDES = 20;

/** Points of a path, from its middle outwards, each with its direction and its distance from the nearer end. */
function stopsAlong(path) {
  const half = lengthOf(path) / 2;
  const stops = [[...pointAlong(path, half), half]];
  for (let stride = Math.max(STRIDE, half / MOST_STRIDES), off = stride; off < half - 3; off += stride)
    for (const way of [half + off, half - off]) stops.push([...pointAlong(path, way), half - off]);
  return stops;
}

const rivalsOf = (path, paths, reach) => paths.filter((other) => other !== path && areNear(path, other, reach));

/** Centres on the arc where a label leaves both ends in sight, and no other arc comes within `margin` of it. */
export function* clearSpotsOn(path, paths, w, h, margin = 4) {
  const rivals = rivalsOf(path, paths, w);
  for (const [x, y, right, down, toEnd] of stopsAlong(path)) {
    const covered = Math.min(w / Math.abs(right), h / Math.abs(down)) / 2;
    if (toEnd >= covered + 4 && !rivals.some((other) => pathMeets(other, x, y, w + margin, h + margin))) yield [x, y];
  }
}

/**
 * Centres for an arc's label of `w` by `h`, best first: on the arc or beside it, with no other of `paths` near.
 * Those that also keep off the `faint` paths come first, since they will not have to move later.
 */
export function* spotsOnArc(path, paths, faint, w, h) {
  if (faint.length) yield* clearSpotsOn(path, [...paths, ...faint], w, h);
  yield* clearSpotsOn(path, paths, w, h);
  yield* clearSpotsOn(path, paths, w, h, -2);
  const rivals = rivalsOf(path, paths, 2 * w);
  for (const [x, y, right, down] of stopsAlong(path)) {
    const away = (Math.abs(down) * w + Math.abs(right) * h) / 2 + 1;
    const room = 2 * away + 12;
    for (const side of [away, -away]) {
      const spot = [x + down * side, y - right * side];
      if (!rivals.some((other) => pathMeets(other, ...spot, Math.max(w, room), Math.max(h, room)))) yield spot;
    }
  }
}

/** The spots, with those that no path crosses first. */
export function offArcs(paths, spots, w, h) {
  return [...spots.filter(([x, y]) => !paths.some((path) => pathMeets(path, x, y, w, h))), ...spots];
}
