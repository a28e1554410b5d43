// A tab for each sheet that is not hidden.
import { onClick } from "./mouse.js";
import { toSheet } from "./moves.js";
import { sheets, shownSheets } from "./outline.js";
import * as selection from "./selection.js";

const nav = document.getElementById("sheets");

function addTab(sheet) {
  const tab = nav.appendChild(document.createElement("button"));
  tab.textContent = sheets[sheet].name;
  onClick(tab, () => toSheet(sheet));
  return tab;
}

const tabs = new Map(shownSheets.map((sheet) => [sheet, addTab(sheet)]));
nav.hidden = tabs.size < 2;

export function drawTabs() {
  const current = tabs.get(selection.active.sheet);
  if (current.ariaCurrent === "true") return;
  for (const tab of tabs.values()) tab.ariaCurrent = String(tab === current);
  current.scrollIntoView({ block: "nearest", inline: "nearest" });
}
