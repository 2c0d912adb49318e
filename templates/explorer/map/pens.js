// Small drawing tools.

/**
 * Sizes a canvas, whose units are then the screen's.
 * @param {HTMLCanvasElement} canvas
 * @param {View} view
 * @param {number} density
 */
export function prepared(canvas, view, density) {
  const [width, height] = [Math.ceil(view.width * density), Math.ceil(view.height * density)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.setTransform(density, 0, 0, density, 0, 0);
  return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {string} colour
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(context, path, colour, width, dashes = []) {
  Object.assign(context, { strokeStyle: colour, lineWidth: width, lineJoin: "bevel" });
  context.setLineDash(dashes);
  context.stroke(path);
  context.setLineDash([]);
}

/** @param {Point} centre @param {number} radius */
export function circle([x, y], radius) {
  const path = new Path2D();
  path.arc(x, y, radius, 0, 2 * Math.PI);
  return path;
}

/** @param {string} colour @param {number} density */
export function hatching(colour, density) {
  const side = Math.round(6 * density);
  const tile = Object.assign(document.createElement("canvas"), { width: side, height: side });
  const pen = /** @type {CanvasRenderingContext2D} */ (tile.getContext("2d"));
  pen.fillStyle = colour;
  pen.fillRect(0, 0, side, side);
  const lines = [0, 1, 2].map((step) => `M${step * side + 1} -1L-1 ${step * side + 1}`).join("");
  stroke(pen, new Path2D(lines), "#22252b40", density);
  const pattern = /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
  pattern.setTransform(new DOMMatrix().scale(1 / density));
  return pattern;
}
