/** A legend or a label names each colour where it is used, so colour is never the only signal. */
export const COLOURS = {
  metal: "#d3d9e0",
  hovered: "#c3dcff",
  selected: "#4f9bff",
  counterpart: "#8fd0e8",
  unexplained: "#f0b04a",
  highlight: "#ff8a3d",
  stock: "#9aa7b8",
  added: "#3fbf74",
  removed: "#f0524a",
  inconsistent: "#e23ad0",
} as const;
