// The heat map of a large tournament. It paints a pixel for each cell, and lets the browser enlarge it.

import { append, byId, elementOf } from "./dom.js";
import { duelScore, rounded } from "./numbers.js";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** The size of a cell at which names and ranks fit beside the map. */
const NAMED_CELL = 16;
/** Beside smaller cells there is only a rank now and then, in a margin of this width. */
const RANK_MARGIN = 34;

const data = byId("data").textContent;
const rounds = Number(byId("data").dataset.rounds);
const digitsInNumber = Number(byId("data").dataset.width);
const rows = [...elementOf("ranking", HTMLTableElement).tBodies[0].rows];
const names = rows.map(
  (row, index) => `${index + 1}. ${row.querySelector("bdi")?.textContent ?? ""}`,
);
const canvas = elementOf("cells", HTMLCanvasElement);
const view = byId("window");

/**
 * The wins and losses of a row against another.
 * @param {number} row
 * @param {number} column
 * @returns {number[]}
 */
function duel(row, column) {
  if (row < column) return duel(column, row).reverse();
  const pair = (row * (row - 1)) / 2 + column;
  // Its number is wins × (rounds + 1) + losses. Long division keeps that exact, however large it is.
  let [wins, losses] = [0, 0];
  for (let at = pair * digitsInNumber; at < (pair + 1) * digitsInNumber; at++) {
    const part = 64 * losses + DIGITS.indexOf(data[at]);
    wins = 64 * wins + Math.floor(part / (rounds + 1));
    losses = part % (rounds + 1);
  }
  return [wins, losses];
}

/** Takes the colours from the scale above the map, so that they are those of the theme. */
function paint() {
  const colours = [...document.querySelectorAll(".scale span")].map((swatch) => {
    const channels = getComputedStyle(swatch).backgroundColor.match(/\d+/g) ?? [];
    return [...channels.map(Number), 255];
  });
  canvas.width = canvas.height = rows.length;
  const image = new ImageData(rows.length, rows.length);
  /**
   * @param {number} row
   * @param {number} column
   * @param {number} lead
   */
  const put = (row, column, lead) =>
    image.data.set(colours[Math.round((lead / rounds + 1) * 4)], 4 * (row * rows.length + column));
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < row; column++) {
      const [wins, losses] = duel(row, column);
      put(row, column, wins - losses);
      put(column, row, losses - wins);
    }
  }
  canvas.getContext("2d")?.putImageData(image, 0, 0);
}

const cellSize = () => canvas.getBoundingClientRect().width / rows.length;
const fittingCellSize = () => (view.clientWidth - RANK_MARGIN) / rows.length;

/**
 * Writes the labels of the rows and the columns, for cells of this size.
 * @param {number} size
 */
function label(size) {
  const isNamed = size === NAMED_CELL;
  const steps = [1, 5, 10, 25, 50, 100, 250, 500];
  const step = isNamed ? 1 : (steps.find((cells) => cells * size >= 30) ?? 1000);
  byId("sheet").classList.toggle("named", isNamed);
  byId("names").replaceChildren();
  byId("ranks").replaceChildren();
  for (let index = 0; index < rows.length; index += step) {
    const rank = String(index + 1);
    const length = `${Math.min(step, rows.length - index) * size}px`;
    append(byId("names"), "div", "", isNamed ? names[index] : rank).style.height = length;
    append(byId("ranks"), "div", "", rank).style.width = length;
  }
}

/**
 * Keeps the cell in the top left corner where it is.
 * @param {number} wanted The size of a cell.
 */
function zoom(wanted) {
  const earlier = cellSize();
  const { scrollLeft, scrollTop } = view;
  // Cells that are nearly large enough for names get them.
  const isNamed = wanted >= 0.75 * NAMED_CELL || fittingCellSize() >= NAMED_CELL;
  const size = isNamed ? NAMED_CELL : Math.max(wanted, fittingCellSize());
  label(size);
  canvas.style.width = `${size * rows.length}px`;
  canvas.style.imageRendering = size * devicePixelRatio < 1 ? "auto" : "";
  view.scrollTo((scrollLeft * size) / earlier, (scrollTop * size) / earlier);
}

/**
 * @param {number} row
 * @param {number} column
 */
function describeCell(row, column) {
  const [wins, losses] = duel(row, column);
  const ties = rounds - wins - losses;
  const score = rounded(duelScore(wins, ties, rounds), 0);
  return `${names[row]} scores ${score} against ${names[column]}: won ${wins}, lost ${losses}, tied ${ties}`;
}

/** @param {MouseEvent} event */
function readCell(event) {
  const box = canvas.getBoundingClientRect();
  const row = Math.floor((event.clientY - box.top) / cellSize());
  const column = Math.floor((event.clientX - box.left) / cellSize());
  if (row !== column && names[row] && names[column])
    byId("reading").textContent = describeCell(row, column);
}

rows.forEach((row, index) => {
  row.onclick = () => {
    zoom(NAMED_CELL);
    view.scrollTo(0, index * NAMED_CELL);
    byId("map").scrollIntoView();
  };
});
canvas.onpointermove = canvas.onclick = readCell;
byId("in").onclick = () => zoom(2 * cellSize());
byId("out").onclick = () => zoom(cellSize() / 2);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", paint);
byId("map").hidden = false;
paint();
zoom(fittingCellSize());
