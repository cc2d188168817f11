export const THEMES = ["system", "light", "dark"] as const;

const KEY = "manyview.theme";

export const chosenTheme = (): string => localStorage.getItem(KEY) ?? "system";

export function applyTheme(theme = chosenTheme()): void {
  localStorage.setItem(KEY, theme);
  document.documentElement.dataset.theme = theme;
}
