// The search of the standings, and all of a warrior's results. Names reach a page only as text.
"use strict";

function offerSearch(input) {
  const rows = [...document.querySelectorAll("#standings tbody tr")];
  const texts = rows.map((row) => row.querySelector(".name").textContent.toLowerCase());
  input.hidden = false;
  input.oninput = () => {
    const wanted = input.value.trim().toLowerCase();
    rows.forEach((row, index) => (row.hidden = !texts[index].includes(wanted)));
  };
}

/** `results` has an entry for each other member, best first: wins and losses, or a score. */
function resultTable({ id, rounds, results }) {
  const table = document.createElement("table");
  table.append(document.querySelector(".results thead").cloneNode(true));
  const body = table.createTBody();
  const link = (href, textContent) => Object.assign(document.createElement("a"), { href, textContent });
  const own = ROSTER.findIndex(([other]) => other === id);
  results.forEach((result, index) => {
    const place = index < own ? index : index + 1;
    const [opponent, name, , plays] = ROSTER[place];
    const counts = Array.isArray(result) ? [...result, rounds - result[0] - result[1]] : ["", "", ""];
    const score = Array.isArray(result) ? (100 * (3 * counts[0] + counts[2])) / rounds : result;
    const row = body.appendChild(document.createElement("tr"));
    const cell = (content, className = "") => Object.assign(row.insertCell(), { className }).append(content);
    cell(place + 1);
    cell(link(`warrior-${opponent}.html`, name), "name");
    for (const count of counts) cell(count, "wide");
    cell(score.toFixed(1));
    cell(plays && ROSTER[own][3] ? link(`replay.html?${id}-${opponent}`, "Replay") : "");
  });
  return table;
}

function offerAllResults(section) {
  const button = section.querySelector("button");
  button.hidden = false;
  button.onclick = () => {
    const heading = Object.assign(document.createElement("h2"), { textContent: "All results" });
    section.replaceChildren(heading, resultTable(JSON.parse(document.getElementById("results").textContent)));
  };
}

document.querySelectorAll("#filter").forEach(offerSearch);
document.querySelectorAll("#all").forEach(offerAllResults);
