// Which part of the map is on the screen.

export class View {
  /**
   * @param {number} width
   * @param {number} height
   * @param {Point} centre
   * @param {number} scale Pixels a map unit.
   */
  constructor(width, height, centre, scale) {
    this.width = width;
    this.height = height;
    this.centre = centre;
    this.scale = scale;
    const [across, down] = [width / 2 / scale, height / 2 / scale];
    /** @type {Box} */
    this.box = [centre[0] - across, centre[1] - down, centre[0] + across, centre[1] + down];
    /** @type {Box} */
    this.screen = [0, 0, width, height];
  }

  /** @param {Box} pixels @returns {Box} */
  boxOnMap([left, top, right, bottom]) {
    return [...this.toMap([left, top]), ...this.toMap([right, bottom])];
  }

  /**
   * @param {number} width
   * @param {number} height
   * @param {Box} box
   * @param {number} share Of the screen.
   */
  static fitting(width, height, [left, top, right, bottom], share) {
    const scale = share * Math.min(width / (right - left + 1), height / (bottom - top + 1));
    return new View(width, height, [(left + right) / 2, (top + bottom) / 2], scale);
  }

  /** @param {Point} point @returns {Point} */
  toScreen([x, y]) {
    return [(x - this.box[0]) * this.scale, (y - this.box[1]) * this.scale];
  }

  /** @param {Point} pixel @returns {Point} */
  toMap([x, y]) {
    return [this.box[0] + x / this.scale, this.box[1] + y / this.scale];
  }

  /**
   * At a new scale, with what was at one pixel now at another.
   * @param {Point} from
   * @param {Point} to
   * @param {number} scale
   */
  dragged(from, to, scale) {
    const [x, y] = this.toMap(from);
    const { width, height } = this;
    return new View(
      width,
      height,
      [x + (width / 2 - to[0]) / scale, y + (height / 2 - to[1]) / scale],
      scale,
    );
  }
}
