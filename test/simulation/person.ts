// Someone at work in one view, through a stock y-websocket client.
import { flattenFeature } from "@manyview/part";
import { readDocument, viewMap } from "@manyview/part/document";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { depthOf, HEIGHT, pocket, thingOf } from "./part.ts";

export class Person {
  #random;
  #witness;
  refusal;

  /** A client with `gc` is Yjs as it comes. The page turns it off. */
  constructor({ world, random, witness }, member, view, clientID, gc) {
    Object.assign(this, { member, view, doc: Object.assign(new Y.Doc({ gc }), { clientID }) });
    this.#random = random;
    this.#witness = witness;
    const options = { WebSocketPolyfill: world.socketFor(member), disableBc: true };
    this.provider = new WebsocketProvider("ws://simulation", member.partId, this.doc, options);
    this.provider.awareness.setLocalState(null);
    this.provider.on("closed", ({ reason }) => {
      this.refusal = reason;
    });
  }

  get part() {
    return readDocument(this.doc);
  }

  setDimension() {
    const feature = this.#pickFeature();
    const thing = thingOf(feature);
    const set = (name, value) => this.#set(feature, `params.${name}`, this.#witness.fresh(value));
    if (thing === "bore") set("diameter", 3);
    else if (thing === "body") this.view === "design" && set("height", HEIGHT);
    else if (this.#random.below(3) === 0) set("width", 6);
    // Now and then a pocket breaks through, which makes the view invalid.
    else set("depth", depthOf(thing) + (this.#random.below(12) === 0 ? HEIGHT : 0));
  }

  move() {
    const feature = this.#pickFeature();
    const { from, distance } = feature.position?.x ?? {};
    if (typeof distance === "number")
      this.#set(feature, "position.x", { from, distance: this.#witness.fresh(Math.floor(distance)) });
  }

  note() {
    this.#set(this.#pickFeature(), "note", this.#random.below(4) === 0 ? null : `Note ${this.#witness.fresh(0)}`);
  }

  lock() {
    const feature = this.#pickFeature();
    if (thingOf(feature) === "body") return;
    this.#set(feature, "locked", feature.locked ? null : [thingOf(feature) === "bore" ? "diameter" : "depth"]);
  }

  /** Ids are few, so that two people often choose the same. */
  add(number) {
    const [id, features] = [this.#random.pick(["a", "b"]), viewMap(this.doc, this.view)];
    if (features.has(id)) return;
    const depth = this.#witness.fresh(depthOf(number));
    const feature = pocket(id, number, this.view === "design" ? "base" : "stock", depth);
    features.set(id, new Y.Map(flattenFeature(feature)));
    this.#wrote({ id, thing: number, key: "params.depth", value: depth }, features.get(id)._map.get("params.depth"));
  }

  remove() {
    const feature = this.#pickFeature();
    const [thing, features] = [thingOf(feature), viewMap(this.doc, this.view)];
    if (thing === "body") return;
    this.#witness.overwrites(this.part, { thing });
    this.#witness.cleared(this.member.author.name, { view: this.view, id: feature.id, key: null });
    this.#witness.removesOwn(this.member.author.name, features._map.get(feature.id).id);
    features.delete(feature.id);
  }

  setMargin() {
    if (this.view === "design") this.#setRoot("variables", "margin", this.#witness.fresh(8));
  }

  rename() {
    if (this.member.role === "owner") this.#setRoot("properties", "name", `Plate ${this.#witness.fresh(0)}`);
  }

  #pickFeature() {
    return this.#random.pick(this.part.views[this.view].features.filter((each) => thingOf(each) !== undefined));
  }

  #setRoot(root, key, value) {
    this.#witness.overwrites(this.part, { thing: key });
    this.doc.getMap(root).set(key, value);
    this.#wrote({ thing: key, value }, this.doc.getMap(root)._map.get(key));
  }

  #set(feature, key, value) {
    const [thing, map] = [thingOf(feature), viewMap(this.doc, this.view).get(feature.id)];
    this.#witness.overwrites(this.part, { view: this.view, thing, key });
    if (value === null) this.#witness.cleared(this.member.author.name, { view: this.view, id: feature.id, key });
    if (value === null && this.doc.gc) return map.delete(key);
    map.set(key, value);
    if (value !== null) this.#wrote({ id: feature.id, thing, key, value }, map._map.get(key));
  }

  #wrote(what, { id, parent }) {
    this.#witness.wrote({ author: this.member.author.name, view: this.view, item: id, map: parent._item?.id, ...what });
  }
}
