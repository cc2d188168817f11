// Reads XML element by element, because a tree of half a million triangles would take too much memory.
import { InputError, textOf } from "@manyview/part";
import sax from "sax";

export interface XmlElement {
  /** Without its prefix. */
  readonly name: string;
  readonly namespace: string;
  /** An attribute has no namespace unless it has a prefix. */
  attribute(name: string, namespace?: string): string | undefined;
  /** The namespace that a prefix stands for here. */
  namespaceOf(prefix: string): string | undefined;
}

/** 3MF needs seven levels. The parser's work for each element grows with its depth. */
const MAX_DEPTH = 64;

/** `visit` gets each element as it opens. `path` names the file in messages. */
export function readXml(bytes: Uint8Array, path: string, visit: (element: XmlElement) => void): void {
  const parser = sax.parser(true, { xmlns: true });
  const fault = (what: string): InputError =>
    new InputError(`The 3MF file is damaged: on line ${parser.line + 1} of "${path}", ${what}.`);
  let depth = 0;
  parser.onerror = ({ message }) => {
    throw fault(`the XML cannot be read (${message.split("\n")[0]})`);
  };
  parser.onclosetag = () => depth--;
  parser.onopentag = (tag) => {
    if (++depth > MAX_DEPTH) throw fault(`the XML is nested more than ${MAX_DEPTH} levels deep`);
    const { local, uri, attributes, ns } = tag as sax.QualifiedTag;
    const attribute = (name: string, namespace?: string): string | undefined =>
      (namespace
        ? Object.values(attributes).find((each) => each.local === name && each.uri === namespace)
        : attributes[name]
      )?.value;
    try {
      visit({ name: local, namespace: uri, attribute, namespaceOf: (prefix) => ns[prefix] });
    } catch (error) {
      throw error instanceof XmlFault ? fault(error.message) : error;
    }
  };
  parser.write(textOf(bytes).trimStart()).close();
}

/** A visitor throws this for a wrong element. The user gets it with the file and the line. */
export class XmlFault extends Error {}
