export { CellularModel, type Region } from "./cellular-model.ts";
export {
  type Cell,
  type CellFace,
  type Constraint,
  natureOf,
  type Patch,
  type Shape,
  type ShapeElement,
  type ShapeSpec,
} from "./entities.ts";
export type { Nature, OwnerList } from "./owner-list.ts";
