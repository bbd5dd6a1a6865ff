// A sliding puzzle's node, drawn as its board. Its label has the rows, with slashes between them.
import { write } from "./dom.js";

/** Centred on x, from `top` down. */
export function drawBoard(context, palette, label, x, top, tile) {
  label.split("/").forEach((row, down) => {
    const tiles = row.split(" ");
    tiles.forEach((text, across) => {
      const [left, y] = [x + (across - tiles.length / 2) * tile, top + down * tile];
      context.fillStyle = palette[text === "_" ? "soft" : "paper"];
      context.fillRect(left, y, tile, tile);
      context.strokeStyle = palette.line;
      context.lineWidth = 1;
      context.strokeRect(left, y, tile, tile);
      if (text !== "_") write(context, text, left + tile / 2, y + tile / 2 + 0.5, tile * (text[1] ? 0.66 : 0.82), palette.ink, 600);
    });
  });
}
