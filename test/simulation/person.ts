// A simulated user who edits one view through a standard y-websocket client.
import { flattenFeature } from "@manyview/part";
import { readDocument, viewMap } from "@manyview/part/document";
import { WebsocketProvider } from "y-websocket";
import * as Y from "yjs";
import { depthOf, entityOf, HEIGHT, pocket } from "./part.ts";

export class Person {
  #random;
  #oracle;
  refusal;

  /** `gc` is Yjs's garbage collection. It is on by default, and the workbench turns it off. */
  constructor({ world, random, oracle }, member, view, clientID, gc) {
    Object.assign(this, { member, view, doc: Object.assign(new Y.Doc({ gc }), { clientID }) });
    this.#random = random;
    this.#oracle = oracle;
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
    const entity = entityOf(feature);
    const set = (name, value) => this.#set(feature, `params.${name}`, this.#oracle.uniqueValue(value));
    if (entity === "bore") set("diameter", 3);
    else if (entity === "body") this.view === "design" && set("height", HEIGHT);
    else if (this.#random.below(3) === 0) set("width", 6);
    // Now and then a pocket breaks through, which makes the view invalid.
    else set("depth", depthOf(entity) + (this.#random.below(12) === 0 ? HEIGHT : 0));
  }

  move() {
    const feature = this.#pickFeature();
    const { from, distance } = feature.position?.x ?? {};
    if (typeof distance !== "number") return;
    this.#oracle.movesFrom({ view: this.view, id: feature.id, distance });
    this.#set(feature, "position.x", { from, distance: this.#oracle.uniqueValue(Math.floor(distance)) });
  }

  note() {
    this.#set(this.#pickFeature(), "note", this.#random.below(4) === 0 ? null : `Note ${this.#oracle.uniqueValue(0)}`);
  }

  lock() {
    const feature = this.#pickFeature();
    if (entityOf(feature) === "body") return;
    this.#set(feature, "locked", feature.locked ? null : [entityOf(feature) === "bore" ? "diameter" : "depth"]);
  }

  /** Ids are few, so that two people often choose the same. */
  add(number) {
    const [id, features] = [this.#random.pick(["a", "b"]), viewMap(this.doc, this.view)];
    if (features.has(id)) return;
    const depth = this.#oracle.uniqueValue(depthOf(number));
    const feature = pocket(id, number, this.view === "design" ? "base" : "stock", depth);
    features.set(id, new Y.Map(flattenFeature(feature)));
    this.#wrote({ id, entity: number, key: "params.depth", value: depth }, features.get(id)._map.get("params.depth"));
  }

  remove() {
    const feature = this.#pickFeature();
    const [entity, features] = [entityOf(feature), viewMap(this.doc, this.view)];
    if (entity === "body") return;
    this.#oracle.overwrites(this.part, { entity });
    this.#oracle.cleared(this.member.author.name, { view: this.view, id: feature.id, key: null });
    this.#oracle.removesOwn(this.member.author.name, features._map.get(feature.id).id);
    features.delete(feature.id);
  }

  setMargin() {
    if (this.view === "design") this.#setRoot("variables", "margin", this.#oracle.uniqueValue(8));
  }

  rename() {
    if (this.member.role === "owner") this.#setRoot("properties", "name", `Plate ${this.#oracle.uniqueValue(0)}`);
  }

  #pickFeature() {
    return this.#random.pick(this.part.views[this.view].features.filter((each) => entityOf(each) !== undefined));
  }

  #setRoot(root, key, value) {
    this.#oracle.overwrites(this.part, { entity: key });
    this.doc.getMap(root).set(key, value);
    this.#wrote({ entity: key, value }, this.doc.getMap(root)._map.get(key));
  }

  #set(feature, key, value) {
    const [entity, map] = [entityOf(feature), viewMap(this.doc, this.view).get(feature.id)];
    this.#oracle.overwrites(this.part, { view: this.view, entity, key });
    if (value === null) this.#oracle.cleared(this.member.author.name, { view: this.view, id: feature.id, key });
    if (value === null && this.doc.gc) return map.delete(key);
    map.set(key, value);
    if (value !== null) this.#wrote({ id: feature.id, entity, key, value }, map._map.get(key));
  }

  #wrote(what, { id, parent }) {
    this.#oracle.wrote({ author: this.member.author.name, view: this.view, item: id, map: parent._item?.id, ...what });
  }
}
