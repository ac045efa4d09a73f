// Light or dark: the system's choice until the reader makes their own, and always light on paper.

const root = document.documentElement;
const prefersDark = matchMedia("(prefers-color-scheme: dark)");
let chosenTheme = null;

function applyTheme(theme = chosenTheme ?? (prefersDark.matches ? "dark" : "light")) {
  root.dataset.theme = theme;
  dispatchEvent(new Event("themechange"));
}

prefersDark.addEventListener("change", () => applyTheme());
addEventListener("beforeprint", () => applyTheme("light"));
addEventListener("afterprint", () => applyTheme());
document.getElementById("theme")?.addEventListener("click", () => {
  chosenTheme = root.dataset.theme === "dark" ? "light" : "dark";
  applyTheme();
});
applyTheme();
