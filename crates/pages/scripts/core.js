// The picture of the core, for replays and for the playground.

/** @typedef {"light" | "dark"} Theme */
/** @typedef {number[]} Colour Red, green and blue, from 0 to 255. */
/**
 * What the picture is drawn from. The arrays have an entry for each cell, and -1 is nobody.
 * @typedef {object} Picture
 * @property {number} size
 * @property {number} cycle
 * @property {ArrayLike<number>} writer
 * @property {ArrayLike<number>} writtenIn
 * @property {ArrayLike<number>} runner
 * @property {ArrayLike<number>} runIn
 * @property {readonly { length: number, at(index: number): number | undefined }[]} queues
 * @property {(address: number) => string[]} spell A cell's operation and operands. It is called
 *   only if the view `hasText`.
 */

/** After Okabe and Ito's colours for colour-blind readers. Later warriors get other shades. */
const HUES = {
  light: [
    "#0072b2",
    "#e08a00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#c4400a",
    "#5b4bb5",
    "#b3a512",
    "#6b7280",
  ],
  dark: [
    "#56b4e9",
    "#f0a020",
    "#1fbf92",
    "#e08fbd",
    "#4a72e8",
    "#e8602c",
    "#b9a8ff",
    "#f0e442",
    "#a8b0bc",
  ],
};
const [EMPTY, WRITTEN, FRESH, EXECUTED] = [0, 1, 2, 3];

/** @param {string} hex */
const channels = (hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
/**
 * @param {Colour} from
 * @param {Colour} to
 * @param {number} share
 */
const mix = (from, to, share) =>
  from.map((value, at) => Math.round(value + (to[at] - value) * share));
/** @param {Colour} colour */
export const cssColour = (colour) => `rgb(${colour.join(" ")})`;
/** @param {Colour} colour */
const pixel = (colour) => new Uint32Array(Uint8Array.of(...colour, 255).buffer)[0];

/**
 * @param {number} index
 * @param {Theme} theme
 * @returns {Colour}
 */
export function warriorColour(index, theme) {
  const hues = HUES[theme];
  const [towards, share] = [
    [0, 0],
    [0, 0.35],
    [255, 0.4],
    [128, 0.55],
  ][Math.floor(index / hues.length)];
  return mix(channels(hues[index % hues.length]), [towards, towards, towards], share);
}

export class CoreView {
  /** The width and the height of a cell, and the gap between two cells, in pixels. */
  side = 1;
  tall = 1;
  gap = 0;
  columns = 1;
  rows = 1;
  /** Whether the cells are large enough to show their instructions. */
  hasText = false;
  image = new ImageData(1, 1);
  pixels = new Uint32Array(1);
  /** @type {Colour} */
  ink = [0, 0, 0];
  inkPixel = 0;
  /** @type {Colour[]} Four for each warrior, from `EMPTY` to `EXECUTED`. */
  shades = [];
  /** @type {number[]} */
  shadePixels = [];

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Picture} machine
   */
  constructor(canvas, machine) {
    this.canvas = canvas;
    this.context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    /** It may be replaced by one of the same size and number of warriors. */
    this.machine = machine;
    this.waiting = new Uint8Array(machine.size);
    /** How each cell looks in `image`, so that only changes are painted. */
    this.painted = new Int16Array(machine.size);
  }

  /**
   * Takes the largest whole number of pixels for a cell that fits a box, and the page's colours.
   * @param {number} width
   * @param {number} height
   * @param {Theme} theme
   */
  layOut(width, height, theme) {
    const {
      canvas,
      machine: { size },
    } = this;
    const ratio = devicePixelRatio;
    /** @param {number} side */
    const across = (side) => Math.max(1, Math.min(size, Math.floor((width * ratio) / side)));
    /**
     * @param {number} columns
     * @param {number} side
     */
    const fits = (columns, side) => Math.ceil(size / columns) * side <= height * ratio;
    let side = Math.floor(96 * ratio);
    while (side > 1 && !fits(across(side), side)) side--;
    let columns = fits(across(side), side)
      ? across(side)
      : Math.ceil(Math.sqrt((size * width) / height));
    // A full last row is worth a little width.
    for (let fewer = columns; fewer >= columns * 0.9 && fits(fewer, side); fewer--) {
      if (size % fewer === 0) {
        columns = fewer;
        break;
      }
    }
    const rows = Math.ceil(size / columns);
    // Small cells grow in big steps, so they may be taller than wide to fill the box.
    const tall =
      side > 8
        ? side
        : Math.max(side, Math.min(Math.ceil(side * 1.3), Math.floor((height * ratio) / rows)));
    Object.assign(this, { side, tall, columns, rows });
    this.gap = side < 4 ? 0 : Math.max(1, Math.round(side / 24));
    this.hasText = side >= 54 * ratio;
    canvas.width = columns * side;
    canvas.height = rows * tall;
    canvas.style.width = `${Math.min(width, canvas.width / ratio)}px`;
    this.image = this.context.createImageData(canvas.width, canvas.height);
    this.pixels = new Uint32Array(this.image.data.buffer);
    this.painted.fill(-1);

    const style = getComputedStyle(canvas);
    const [empty, ink] = ["--empty", "--ink"].map((name) =>
      channels(style.getPropertyValue(name).trim()),
    );
    this.ink = ink;
    this.shades = this.machine.queues.flatMap((_, warrior) =>
      [0, 0.4, 0.72, 1].map((share) => mix(empty, warriorColour(warrior, theme), share)),
    );
    this.shadePixels = this.shades.map(pixel);
    this.inkPixel = pixel(ink);
  }

  /**
   * The cell at a point of the window, or null.
   * @param {number} x
   * @param {number} y
   */
  cellAt(x, y) {
    const box = this.canvas.getBoundingClientRect();
    const column = Math.floor(((x - box.left) / box.width) * this.columns);
    const address = Math.floor(((y - box.top) / box.height) * this.rows) * this.columns + column;
    const inside =
      column >= 0 && column < this.columns && address >= 0 && address < this.machine.size;
    return inside ? address : null;
  }

  /** @param {number} address */
  corner(address) {
    return [(address % this.columns) * this.side, Math.floor(address / this.columns) * this.tall];
  }

  /**
   * Draws the cells of `only` that warrior, or of all. Writes of the last `recent` cycles stand out.
   * @param {{ only: number | null, recent: number, marked: number | null }} options
   */
  draw({ only, recent, marked }) {
    const { machine, waiting, painted } = this;
    const { writer, writtenIn, runner, runIn } = machine;
    waiting.fill(0);
    machine.queues.forEach((queue, warrior) => {
      if (only !== null && only !== warrior) return;
      for (let index = 0; index < queue.length; index++) waiting[queue.at(index) ?? 0] = 1;
    });
    for (let address = 0; address < machine.size; address++) {
      const written = writtenIn[address];
      // An instruction that changes itself still counts as executed.
      const ran =
        runIn[address] > written ||
        (runIn[address] === written && written > 0 && runner[address] === writer[address]);
      const owner = ran ? runner[address] : writer[address];
      const kind = ran ? EXECUTED : machine.cycle - written < recent ? FRESH : WRITTEN;
      const shade = owner < 0 || (only !== null && only !== owner) ? EMPTY : 4 * owner + kind;
      const look = 2 * shade + waiting[address];
      if (painted[address] !== look) this.paint(address, (painted[address] = look));
    }
    this.context.putImageData(this.image, 0, 0);
    if (this.hasText) this.drawText();
    if (marked !== null) this.drawMark(marked);
  }

  /**
   * @param {number} address
   * @param {number} look
   */
  paint(address, look) {
    const [x, y] = this.corner(address);
    const width = this.side - this.gap,
      height = this.tall - this.gap;
    this.fill(x, y, width, height, this.shadePixels[look >> 1]);
    if ((look & 1) === 0) return;
    if (this.hasText) {
      this.fill(
        x + Math.round(width * 0.8),
        y + (width >> 4),
        width >> 3,
        width >> 3,
        this.inkPixel,
      );
    } else {
      const margin = Math.floor(width / 3);
      this.fill(x + margin, y + margin, width - 2 * margin, height - 2 * margin, this.inkPixel);
    }
  }

  /**
   * @param {number} x
   * @param {number} y
   * @param {number} width
   * @param {number} height
   * @param {number} colour
   */
  fill(x, y, width, height, colour) {
    const {
      pixels,
      image: { width: stride },
    } = this;
    for (let row = y * stride + x, end = row + height * stride; row < end; row += stride) {
      for (let at = row; at < row + width; at++) pixels[at] = colour;
    }
  }

  drawText() {
    const { context, side } = this;
    context.font = `${Math.round(side * 0.17)}px ui-monospace, Menlo, Consolas, monospace`;
    context.textAlign = "center";
    this.painted.forEach((look, address) => {
      const [x, y] = this.corner(address);
      const [operation, a, b] = this.machine.spell(address);
      const [red, green, blue] = this.shades[look >> 1];
      context.fillStyle = 0.3 * red + 0.59 * green + 0.11 * blue > 115 ? "#000" : "#fff";
      context.globalAlpha = look >> 1 === EMPTY ? 0.35 : 1;
      context.fillText(operation, x + side / 2, y + side * 0.45);
      context.fillText(`${a}, ${b}`, x + side / 2, y + side * 0.68, side * 0.9);
    });
    context.globalAlpha = 1;
  }

  /** @param {number} address */
  drawMark(address, colour = cssColour(this.ink)) {
    const { context } = this;
    const [x, y] = this.corner(address);
    const line = Math.round(2 * devicePixelRatio);
    // The frame goes inside a large cell, and around a small one.
    const grown = this.side > 8 * line ? -line : line;
    context.lineWidth = line;
    context.strokeStyle = colour;
    context.strokeRect(
      x - grown / 2,
      y - grown / 2,
      this.side - this.gap + grown,
      this.tall - this.gap + grown,
    );
  }
}
