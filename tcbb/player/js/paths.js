// Plane geometry. An arc is drawn along a path: a list of points, with the box that holds them.

export function pathThrough(points) {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [x, y] of points) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [top, bottom] = [Math.min(top, y), Math.max(bottom, y)];
  }
  return { points, left, top, right, bottom };
}

export const distance = (from, to) => Math.hypot(to[0] - from[0], to[1] - from[1]);
export const partWay = ([x0, y0], [x1, y1], share) => [x0 + (x1 - x0) * share, y0 + (y1 - y0) * share];

/** Points along the Bézier curve with these control points. */
export function bezier(controls, pieces) {
  const at = (points, share) =>
    points.length === 1 ? points[0] : at(points.slice(1).map((point, before) => partWay(points[before], point, share)), share);
  return Array.from({ length: pieces + 1 }, (_, piece) => at(controls, piece / pieces));
}

export function lengthOf({ points }) {
  return points.reduce((sum, point, at) => sum + (at ? distance(points[at - 1], point) : 0), 0);
}

/** The point that far along a path, and the path's direction there. */
export function pointAlong({ points }, way) {
  for (let at = 1; ; at++) {
    const [from, to] = [points[at - 1], points[at]];
    const piece = distance(from, to) || 1e-9;
    if (way <= piece || at === points.length - 1)
      return [...partWay(from, to, way / piece), (to[0] - from[0]) / piece, (to[1] - from[1]) / piece];
    way -= piece;
  }
}

export const middleOf = (path) => pointAlong(path, lengthOf(path) / 2).slice(0, 2);

/** The direction of the last few pixels, as an angle, for the arrowhead. */
export function arrivalAngle(path) {
  const [[x0, y0], [x1, y1]] = [pointAlong(path, lengthOf(path) - 6), path.points.at(-1)];
  return Math.atan2(y1 - y0, x1 - x0);
}

/** A box is its centre, width and height. */
export function segmentMeets(from, to, x, y, w, h) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const [offX, offY] = [from[0] + to[0] - 2 * x, from[1] + to[1] - 2 * y];
  if (Math.abs(offX) >= w + Math.abs(dx) || Math.abs(offY) >= h + Math.abs(dy)) return false;
  return Math.abs(offX * dy - offY * dx) <= w * Math.abs(dy) + h * Math.abs(dx);
}

export function pathMeets({ points, left, top, right, bottom }, x, y, w, h) {
  if (right <= x - w / 2 || left >= x + w / 2 || bottom <= y - h / 2 || top >= y + h / 2) return false;
  for (let at = 1; at < points.length; at++) if (segmentMeets(points[at - 1], points[at], x, y, w, h)) return true;
  return false;
}

export function areNear(one, other, reach) {
  const gaps = [one.left - other.right, other.left - one.right, one.top - other.bottom, other.top - one.bottom];
  return Math.max(...gaps) < reach;
}
