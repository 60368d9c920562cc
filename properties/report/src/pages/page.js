"use strict";

/** @type {(scene: string) => void} */
function choose(scene) {
  const details = document.getElementById(`scene-${scene}`);
  if (!details) return;
  for (const section of document.querySelectorAll("aside > section")) section.toggleAttribute("hidden", section !== details);
  const events = new Set(details.dataset.events?.split(" "));
  const bases = new Set(details.dataset.bases?.split(" "));
  for (const circle of document.querySelectorAll("circle")) {
    const own = circle.dataset.scene ?? "";
    const isVersion = circle.closest("#versions") !== null;
    circle.classList.toggle("chosen", isVersion && own === scene);
    circle.classList.toggle("base", isVersion && bases.has(own));
    circle.classList.toggle("unseen", !isVersion && !events.has(own));
  }
}

const rows = [...document.querySelectorAll("input")];
for (const row of rows) {
  row.addEventListener("change", () => choose(row.value));
  row.addEventListener("keydown", (event) => {
    if (event.key !== "Home" && event.key !== "End") return;
    event.preventDefault();
    pick(event.key === "Home" ? 0 : rows.length - 1);
  });
  if (row.checked) choose(row.value);
}

/** @type {(scene: number) => void} */
function pick(scene) {
  rows[scene].focus();
  rows[scene].click();
}

for (const circle of document.querySelectorAll("circle")) {
  circle.addEventListener("click", () => pick(Number(circle.dataset.scene)));
}

// In a long history, the row that matters is near the end.
const list = document.querySelector(".rows");
const chosen = document.querySelector("input:checked")?.closest("label");
if (list && chosen) list.scrollTop = chosen.offsetTop - list.clientHeight / 2;
