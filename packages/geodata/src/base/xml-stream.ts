import { InputError } from "@hierx/graph";
import { type StageOptions, streamText } from "./text-stream.js";

const MAX_DEPTH = 32;
const MAX_RUN = 2 ** 24;

export type Attributes = Record<string, string | undefined>;

/** `depth` is 0 for the root. `text` is what stands between the previous tag and the closing one. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, depth: number): void;
  close(name: string, text: string, depth: number): void;
}

/** Thrown by a handler with the end of a sentence; `streamXml` puts the file and line before it. */
export class XmlFault extends Error {}

/** Entities beyond XML's own five are never expanded or fetched. */
export async function streamXml(
  path: string,
  handler: XmlHandler,
  options: StageOptions,
): Promise<void> {
  const { SaxesParser } = await import("saxes");
  const parser = new SaxesParser();
  let [depth, sinceTag, text, ended] = [0, 0, "", false];
  const addText = (more: string): void => {
    text += more;
  };
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("opentag", ({ name, attributes }) => {
    if (depth === MAX_DEPTH) {
      throw new XmlFault(`elements nest more than ${MAX_DEPTH} deep; export the file again`);
    }
    sinceTag = 0;
    text = "";
    handler.open(name, attributes, depth++);
  });
  parser.on("closetag", ({ name }) => {
    handler.close(name, text, --depth);
    text = "";
  });
  parser.on("error", ({ message }) => {
    const found = message.replace(/^\d+:\d+: |\.$/g, "").slice(0, 80);
    const fault = ended ? "the file is truncated" : "the XML is damaged";
    throw new XmlFault(`${fault} (${found}); download or export it again`);
  });
  try {
    let started = false;
    for await (const piece of streamText(path, options)) {
      // XML allows nothing before its declaration, but pasted files often start with a blank line.
      parser.write(started ? piece : piece.trimStart());
      started = true;
      sinceTag += piece.length;
      if (sinceTag > MAX_RUN) {
        throw new XmlFault("one element is longer than the limit of 16 MiB; export the file again");
      }
    }
    ended = true;
    parser.close();
  } catch (error) {
    if (!(error instanceof XmlFault)) throw error;
    throw new InputError(`${path}, line ${parser.line}: ${error.message}.`);
  }
}

/** The name of the root element in the first few kilobytes of a file, if it is XML. */
export function rootElement(head: string): string | undefined {
  if (!head.trimStart().startsWith("<")) return undefined;
  return /<([A-Za-z][\w:.-]*)/.exec(head.replace(/<!--[\s\S]*?(-->|$)/g, ""))?.[1];
}
