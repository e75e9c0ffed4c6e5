// The tables of a hill's site: sorting, the search of the standings, and all of a member's results.

import { append, elementOf, jsonIn, link } from "./dom.js";
import { duelScore, rounded } from "./numbers.js";

/** @import { MemberResults } from "./types.js" */

/** @param {HTMLInputElement} input */
function offerSearch(input) {
  const rows = [...elementOf("standings", HTMLTableElement).tBodies[0].rows];
  const texts = rows.map((row) => row.cells[1].textContent.toLowerCase());
  input.hidden = false;
  input.oninput = () => {
    const wanted = input.value.trim().toLowerCase();
    rows.forEach((row, index) => (row.hidden = !texts[index].includes(wanted)));
  };
}

/**
 * Makes each heading a button that sorts by its column, and the other way round when it is pressed
 * again. Ranks and names start from the least, and all other numbers from the greatest.
 * @param {HTMLTableElement} table
 */
function offerSorting(table) {
  const body = table.tBodies[0];
  const rows = [...body.rows];
  const headings = [...table.rows[0].cells];
  const names = new Intl.Collator("en", { numeric: true });
  headings[0].ariaSort = "ascending";
  headings.forEach((heading, column) => {
    const label = heading.textContent;
    if (label === "") return;
    const isName = heading.classList.contains("name");
    heading.replaceChildren();
    append(heading, "button", "", label).onclick = () => {
      const startsAscending = column === 0 || isName;
      const ascending = heading.ariaSort ? heading.ariaSort === "descending" : startsAscending;
      for (const other of headings) other.ariaSort = null;
      heading.ariaSort = ascending ? "ascending" : "descending";

      const keyed = rows.map((row) => ({ row, text: row.cells[column].textContent }));
      keyed.sort((one, other) => {
        // An imported score has no counts, and such rows go last.
        if (one.text === "" || other.text === "") return other.text.length - one.text.length;
        const order = isName
          ? names.compare(one.text, other.text)
          : parseFloat(one.text) - parseFloat(other.text);
        return ascending ? order : -order;
      });
      body.append(...keyed.map(({ row }) => row));
    };
  });
}

/**
 * Adds the rows that `site/warrior.rs` writes itself on a small hill.
 * @param {HTMLTableElement} table
 * @param {MemberResults} member
 */
function addResults(table, { id, rounds, results }) {
  const own = ROSTER.findIndex(([other]) => other === id);
  results.forEach((result, index) => {
    const place = index < own ? index : index + 1;
    const [opponent, name, hasReplays] = ROSTER[place];
    const isImported = typeof result === "number";
    const [wins, losses] = isImported ? [0, 0] : result;
    const ties = rounds - wins - losses;
    const score = isImported ? result : duelScore(wins, ties, rounds);

    const row = append(table.tBodies[0], "tr");
    append(row, "td", "", String(place + 1));
    append(row, "td", "name").append(link(`warrior-${opponent}.html`, name));
    for (const count of [wins, losses, ties])
      append(row, "td", "wide", isImported ? "" : String(count));
    append(row, "td", "", rounded(score, 1));
    const last = append(row, "td");
    if (hasReplays && ROSTER[own][2]) last.append(link(`replay.html?${id}-${opponent}`, "Replay"));
  });
}

/** @param {HTMLButtonElement} button */
function offerAllResults(button) {
  button.hidden = false;
  button.onclick = () => {
    const table = elementOf("all", HTMLTableElement);
    addResults(table, /** @type {MemberResults} */ (jsonIn("results")));
    offerSorting(table);
    table.hidden = false;
    button.remove();
  };
}

for (const table of document.querySelectorAll("table")) {
  if (table.matches(".sortable:not([hidden])")) offerSorting(table);
}
if (document.getElementById("filter")) offerSearch(elementOf("filter", HTMLInputElement));
if (document.getElementById("show-all")) offerAllResults(elementOf("show-all", HTMLButtonElement));
