import { SaxesParser } from "saxes";
import { MAX_XML_DEPTH } from "../limits.js";
import { quote, refuse } from "../refusal.js";

/** An element that is open, without its namespace prefix. */
export interface XmlElement {
  name: string;
  attributes: Record<string, string | undefined>;
  parent?: XmlElement;
  line: number;
  /** Its text, if it has no child elements. Whole once it closes. */
  text: string;
}

/** A streaming parser that hands over each element as it closes. Entities of a DTD are never expanded. */
export function xmlParser(onClose: (element: XmlElement) => void): Pick<SaxesParser, "write" | "close"> {
  const parser = new SaxesParser();
  let current: XmlElement | undefined;
  let inLeaf = false;
  let depth = 0;
  const addText = (text: string): void => {
    if (inLeaf) current!.text += text;
  };
  parser.on("error", (error) => refuse(`the XML is damaged at ${quote(error.message)}`, "Export the file again."));
  parser.on("opentag", ({ name, attributes }) => {
    if (++depth > MAX_XML_DEPTH)
      refuse(`the XML is nested deeper than the limit of ${MAX_XML_DEPTH}`, "Export the file again.");
    current = { name: name.slice(name.indexOf(":") + 1), attributes, parent: current, line: parser.line, text: "" };
    inLeaf = true;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => {
    onClose(current!);
    current = current!.parent;
    inLeaf = false;
    depth--;
  });
  return parser;
}
