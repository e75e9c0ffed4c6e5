// Paints a pixel for each cell, and lets the browser enlarge it. Names reach the page only as text.
"use strict";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
/** The size of a cell at which names and ranks fit beside the map. */
const CLOSE = 16;

const byId = (id) => document.getElementById(id);
const data = byId("data").textContent;
const rounds = Number(byId("data").dataset.rounds);
const width = Number(byId("data").dataset.width);
const rows = [...byId("ranking").tBodies[0].rows];
const names = rows.map((row, index) => `${index + 1}. ${row.cells[1].firstChild.textContent.trim()}`);
const canvas = document.querySelector("canvas");
const view = byId("window");

function number(index) {
  let value = 0;
  for (let at = index * width; at < (index + 1) * width; at++) value = 64 * value + DIGITS.indexOf(data[at]);
  return value;
}

/** The wins and losses of a row against another. */
function duel(row, column) {
  if (row < column) return duel(column, row).reverse();
  const pair = (row * (row - 1)) / 2 + column;
  return [number(2 * pair), number(2 * pair + 1)];
}

function paint() {
  const colours = [...document.querySelectorAll(".scale span")]
    .map((swatch) => [...getComputedStyle(swatch).backgroundColor.match(/\d+/g), 255].map(Number));
  canvas.width = canvas.height = rows.length;
  const image = new ImageData(rows.length, rows.length);
  const put = (row, column, lead) =>
    image.data.set(colours[Math.round((lead / rounds + 1) * 4)], 4 * (row * rows.length + column));
  for (let row = 0; row < rows.length; row++) {
    for (let column = 0; column < row; column++) {
      const [wins, losses] = duel(row, column);
      put(row, column, wins - losses);
      put(column, row, losses - wins);
    }
  }
  canvas.getContext("2d").putImageData(image, 0, 0);
}

const cellSize = () => canvas.getBoundingClientRect().width / rows.length;

/** Keeps the cell in the top left corner where it is. */
function zoom(wanted) {
  const earlier = cellSize();
  const corner = [view.scrollLeft, view.scrollTop];
  const size = Math.min(CLOSE, Math.max(wanted, view.clientWidth / rows.length));
  byId("sheet").classList.toggle("close", size === CLOSE);
  canvas.style.width = `${size * rows.length}px`;
  canvas.style.imageRendering = size * devicePixelRatio < 1 ? "auto" : "";
  view.scrollTo(...corner.map((offset) => (offset * size) / earlier));
}

function read(event) {
  const box = canvas.getBoundingClientRect();
  const row = Math.floor((event.clientY - box.top) / cellSize());
  const column = Math.floor((event.clientX - box.left) / cellSize());
  if (row === column || !names[row] || !names[column]) return;
  const [wins, losses] = duel(row, column);
  const ties = rounds - wins - losses;
  const score = ((100 * (3 * wins + ties)) / rounds).toFixed(0);
  byId("reading").textContent =
    `${names[row]} scores ${score} against ${names[column]}: won ${wins}, lost ${losses}, tied ${ties}`;
}

rows.forEach((row, index) => {
  byId("names").appendChild(document.createElement("div")).textContent = names[index];
  byId("ranks").appendChild(document.createElement("div")).textContent = index + 1;
  row.onclick = () => {
    zoom(CLOSE);
    view.scrollTo(0, index * CLOSE);
    byId("map").scrollIntoView();
  };
});
canvas.onpointermove = canvas.onclick = read;
byId("in").onclick = () => zoom(2 * cellSize());
byId("out").onclick = () => zoom(cellSize() / 2);
byId("map").hidden = false;
paint();
zoom(0);
