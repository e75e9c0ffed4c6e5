// Light or dark: the system's choice, until the visitor makes one.

import { type Theme, cssColour, warriorColour } from "../../crates/pages/scripts/core.js";
import { button } from "./dom.js";

const KEY = "tercet-theme";

function remembered(): Theme | null {
  try {
    const theme = localStorage.getItem(KEY);
    return theme === "light" || theme === "dark" ? theme : null;
  } catch {
    return null;
  }
}

export function currentTheme(): Theme {
  return document.documentElement.dataset.theme === "dark" ? "dark" : "light";
}

/** Sets the theme and the colours of so many warriors. The window hears `themechange` of each. */
export function setUpTheme(warriors: number): void {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = remembered();
  const apply = (): void => {
    const theme = chosen ?? (system.matches ? "dark" : "light");
    const root = document.documentElement;
    root.dataset.theme = theme;
    for (let index = 0; index < warriors; index++) {
      root.style.setProperty(`--warrior-${index}`, cssColour(warriorColour(index, theme)));
    }
    dispatchEvent(new Event("themechange"));
  };
  system.onchange = apply;
  button("theme").onclick = (): void => {
    chosen = currentTheme() === "dark" ? "light" : "dark";
    apply();
    try {
      localStorage.setItem(KEY, chosen);
    } catch {
      // The choice then lasts for this visit.
    }
  };
  apply();
}
