// The entities of the cellular model, with the queries of table 2 in Bidarra and Bronsvoort's "Validity maintenance of
// models with interacting features". The paper has one view, so a query here also names its view.
//
// A `CellFace` is a whole connected face, as in the paper, and joining it up takes time. The semantic and closure
// checks use cell faces, through `cellFaces`, `boundary` and `partner`. The checks that run after every edit use the
// smaller `Patch` instead. No check needs `CellFace.ownerlist`, `CellFace.area` or `Shape.constraints`. They complete
// the paper's table, and the tests use them to verify the model.
//
// The entities refer to each other, so they share a file. Cells and cell faces are valid until the next change.
import {
  areaOf,
  coincide,
  connectedGroups,
  type Extent,
  type Face,
  flip,
  getOrCreate,
  groupBy,
  item,
  type Polygon,
  type Primitive,
  type Surface,
  sum,
} from "@manyview/geometry";
import { type Nature, OwnerList } from "./owner-list.ts";
import { across, allInFacetGap, type Contact, type Piece } from "./piece.ts";

/** What the entities need from their model. */
export interface Context {
  /** Brings the cells up to date with the shapes. */
  evaluate(): void;
  cellOf(piece: Piece): Cell;
  ownersOf(piece: Piece): readonly Shape[];
}

export interface Constraint {
  readonly type: "attach" | "geometric" | "dimension" | "algebraic" | "semantic" | "interaction";
}

export interface ShapeSpec {
  /** Unique within its view. */
  readonly id: string;
  readonly nature: Nature;
  readonly extent: Extent;
  readonly constraints?: () => readonly Constraint[];
}

/** The nature that a list of owners gives a cell in one view. Space that nothing owns is empty. */
export function natureOf(owners: readonly Shape[], view: string): Nature {
  let last: Shape | undefined;
  for (const owner of owners) if (owner.view === view && (!last || owner.precedence >= last.precedence)) last = owner;
  return last?.nature ?? "subtractive";
}

const allOf = <T>(items: Iterable<T>): T[] => [...new Set(items)];

export class Shape {
  readonly id: string;
  readonly view: string;
  readonly nature: Nature;
  readonly extent: Extent;
  readonly elements: ShapeElement[] = [];
  /** Change it only through `CellularModel.setPrecedence`. */
  precedence: number;
  readonly pieces = new Set<Piece>();
  /** Its elements, by the faces of the primitives. Several shapes may share one primitive. */
  readonly elementAt = new Map<Face, ShapeElement>();
  readonly context: Context;
  readonly #constraints: ShapeSpec["constraints"];

  constructor(context: Context, view: string, { id, nature, extent, constraints }: ShapeSpec, precedence: number) {
    this.context = context;
    this.id = id;
    this.view = view;
    this.nature = nature;
    this.extent = extent;
    this.precedence = precedence;
    this.#constraints = constraints;
  }

  get cells(): Cell[] {
    return allOf(this.eachCell());
  }

  /** Its cells, some more than once, for searches that stop early. */
  *eachCell(): Generator<Cell> {
    this.context.evaluate();
    for (const piece of this.pieces) yield this.context.cellOf(piece);
  }

  /** The patches of its elements, each seen from inside the shape. */
  *patches(): Generator<Patch> {
    this.context.evaluate();
    for (const piece of this.pieces)
      for (const contact of piece.contacts)
        if (!this.pieces.has(across(contact, piece))) yield new Patch(this.context, contact, piece);
  }

  boundary(nature?: Nature): CellFace[] {
    const faces = this.cells.flatMap((cell) => cell.boundary).filter(({ beyond }) => !beyond.owners.includes(this));
    return nature ? faces.filter((face) => face.nature(this.view) === nature) : faces;
  }

  /** The shapes of its view that overlap it in volume or on a face. */
  overlappingSet(nature?: Nature): Shape[] {
    this.context.evaluate();
    const pieces = [...this.pieces].flatMap((piece) => [
      piece,
      ...piece.contacts.map((contact) => across(contact, piece)),
    ]);
    return this.#othersInView(pieces).filter((other) => !nature || other.nature === nature);
  }

  /** The shapes of its view that share a cell with it. */
  get intersecting(): Shape[] {
    this.context.evaluate();
    return this.#othersInView([...this.pieces]);
  }

  constraints(type: Constraint["type"]): Constraint[] {
    return (this.#constraints?.() ?? []).filter((constraint) => constraint.type === type);
  }

  #othersInView(pieces: readonly Piece[]): Shape[] {
    return allOf(pieces.flatMap((piece) => this.context.ownersOf(piece))).filter(
      (other) => other !== this && other.view === this.view,
    );
  }
}

/** A named face of a shape. */
export class ShapeElement {
  readonly shape: Shape;
  readonly name: string;
  readonly surface: Surface;

  constructor(shape: Shape, { name, surface }: Face) {
    this.shape = shape;
    this.name = name;
    this.surface = surface;
  }

  /** The cell faces on it that bound cells of its own shape. */
  get cellFaces(): CellFace[] {
    return this.shape.boundary().filter((face) => face.elements.includes(this));
  }
}

export class Cell {
  readonly label: string;
  readonly pieces = new Set<Piece>();
  readonly #context: Context;
  #owners: readonly Shape[] | undefined;
  #boundary: Map<Cell, CellFace[]> | undefined;

  constructor(context: Context, label: string) {
    this.#context = context;
    this.label = label;
  }

  /** Its owners in all views. The space around the part, and any that it encloses, has none. */
  get owners(): readonly Shape[] {
    const [piece] = this.#owners ? [] : this.pieces;
    if (piece) this.#owners = this.#context.ownersOf(piece);
    return this.#owners ?? [];
  }

  ownerlist(view: string): OwnerList<Shape> {
    return new OwnerList(
      this.owners.filter((owner) => owner.view === view),
      (owner) => owner.precedence,
    );
  }

  nature(view: string): Nature {
    return natureOf(this.owners, view);
  }

  /** Whether taking a shape away would change its nature in that shape's view. */
  dependsOn(shape: Shape): boolean {
    return (
      this.nature(shape.view) !==
      natureOf(
        this.owners.filter((owner) => owner !== shape),
        shape.view,
      )
    );
  }

  isMaterial(view: string): boolean {
    return this.nature(view) === "additive";
  }

  /**
   * Whether it lies wholly between the facets of an imported solid and those of a feature. Views cannot disagree on it.
   */
  get inFacetGap(): boolean {
    return allInFacetGap(this.pieces);
  }

  get volume(): number {
    return sum(this.pieces, (piece) => piece.volume);
  }

  /** For each of its pieces, the primitives that contain that piece. A primitive that shapes share is one object. */
  get solids(): Set<Primitive>[] {
    return [...this.pieces].map(({ primitives }) => new Set(primitives.map(({ exact }) => exact)));
  }

  /** Its boundary as patches, which are cheaper than whole cell faces. */
  *patches(): Generator<Patch> {
    for (const piece of this.pieces)
      for (const contact of piece.contacts) {
        const patch = new Patch(this.#context, contact, piece);
        if (patch.beyond !== this) yield patch;
      }
  }

  /** The cells that it shares a face with. */
  get adjacent(): Cell[] {
    const beyond = [...this.pieces].flatMap((piece) =>
      piece.contacts.map((contact) => this.#context.cellOf(across(contact, piece))),
    );
    return allOf(beyond).filter((cell) => cell !== this && cell.owners.length > 0);
  }

  get boundary(): CellFace[] {
    this.#boundary ??= new Map(
      [...groupBy(this.patches(), ({ beyond }) => beyond)].map(([beyond, patches]) => {
        const known = beyond.#boundary?.get(this)?.flatMap(({ partner }) => partner ?? []);
        return [beyond, known ?? cellFacesOf(patches)];
      }),
    );
    return [...this.#boundary.values()].flat();
  }

  /** Forgets its cell faces, because it or a neighbour has changed. */
  forgetBoundary(): void {
    this.#boundary = undefined;
  }
}

/** The part of a cell face that lies in one tile, seen from `cell`. The cell on its other side is `beyond`. */
export class Patch {
  readonly cell: Cell;
  readonly beyond: Cell;
  readonly #contact: Contact;
  readonly #reversed: boolean;

  constructor(context: Context, contact: Contact, piece: Piece) {
    this.cell = context.cellOf(piece);
    this.beyond = context.cellOf(across(contact, piece));
    this.#contact = contact;
    this.#reversed = contact.back !== piece;
  }

  /** Its front is toward `beyond`. */
  get surface(): Surface {
    return this.#reversed ? flip(this.#contact.surface) : this.#contact.surface;
  }

  /** How far its polygons may lie from its surface, if they come from an imported mesh. */
  get deviation(): number | undefined {
    return this.#contact.faces[0]?.deviation;
  }

  /** Wound either way. It is the same list from both sides, until the geometry near it changes. */
  get outlines(): readonly Polygon[] {
    return this.#contact.polygons;
  }

  /** Anticlockwise, seen from `beyond`. */
  get polygons(): readonly Polygon[] {
    return this.#reversed ? this.outlines.map((polygon) => polygon.toReversed()) : this.outlines;
  }

  /** The element of `shape` that it lies in, if the shape has a face here. */
  elementOf(shape: Shape): ShapeElement | undefined {
    for (const face of this.#contact.faces) if (shape.elementAt.has(face)) return shape.elementAt.get(face);
    return undefined;
  }

  /** The elements that it lies in, in all views: one of each shape that ends here. */
  get elements(): ShapeElement[] {
    const [near, far] = [this.cell.owners, this.beyond.owners];
    const ending = [...near.filter((shape) => !far.includes(shape)), ...far.filter((shape) => !near.includes(shape))];
    return ending.flatMap((shape) => this.elementOf(shape) ?? []);
  }

  /**
   * Those of its elements that make their view's boundary here: an addition with material inside it, or a cut with
   * material outside.
   */
  get boundingElements(): ShapeElement[] {
    return this.elements.filter(({ shape }) => {
      const [inner, outer] = this.cell.owners.includes(shape) ? [this.cell, this.beyond] : [this.beyond, this.cell];
      return inner.nature(shape.view) === shape.nature && outer.nature(shape.view) !== shape.nature;
    });
  }

  onBoundary(view: string): boolean {
    return this.cell.nature(view) !== this.beyond.nature(view);
  }
}

/** One side of a connected face between two cells, on one surface. */
export class CellFace {
  readonly cell: Cell;
  readonly beyond: Cell;
  /** Its front is toward `beyond`. */
  readonly surface: Surface;
  readonly polygons: readonly Polygon[];
  readonly elements: readonly ShapeElement[];
  #partner: CellFace | undefined;

  constructor(
    { cell, beyond, surface, elements }: Pick<Patch, "cell" | "beyond" | "surface" | "elements">,
    polygons: readonly Polygon[],
  ) {
    this.cell = cell;
    this.beyond = beyond;
    this.surface = surface;
    this.elements = elements;
    this.polygons = polygons;
  }

  /** The other side, unless no shape owns the space there. */
  get partner(): CellFace | undefined {
    if (this.#partner || this.beyond.owners.length === 0) return this.#partner;
    const mirrored = {
      cell: this.beyond,
      beyond: this.cell,
      surface: flip(this.surface),
      elements: [...this.elements],
    };
    this.#partner = new CellFace(
      mirrored,
      this.polygons.map((polygon) => polygon.toReversed()),
    );
    this.#partner.#partner = this;
    return this.#partner;
  }

  ownerlist(view: string): OwnerList<ShapeElement> {
    return new OwnerList(
      this.elements.filter(({ shape }) => shape.view === view),
      ({ shape }) => shape.precedence,
    );
  }

  /** Additive where it lies on the view's boundary. */
  nature(view: string): Nature {
    return this.cell.nature(view) === this.beyond.nature(view) ? "subtractive" : "additive";
  }

  get area(): number {
    return sum(this.polygons, areaOf);
  }
}

/** Joins the patches between two cells into faces. */
function cellFacesOf(patches: readonly Patch[]): CellFace[] {
  const bySurface = new Map<Surface, Patch[]>();
  for (const patch of patches) {
    const { surface } = patch;
    getOrCreate(bySurface, [...bySurface.keys()].find((other) => coincide(other, surface)) ?? surface, () => []).push(
      patch,
    );
  }
  return [...bySurface.values()].flatMap((group) =>
    connectedGroups(group.map(({ polygons }) => polygons)).map((polygons) => new CellFace(item(group, 0), polygons)),
  );
}
