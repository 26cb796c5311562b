// The helpers that know no format, as an entry of their own: importing them loads no reader.
export { writeAllAtomically, writeAtomically } from "./atomic.js";
export { crc32, portableCrc32 } from "./checksum.js";
export { NumberList } from "./number-list.js";
export { counted, listed, quoted } from "./phrases.js";
export { rangeOf, spatialOrder } from "./spatial-order.js";
export { explainReadError, readHead, type StageOptions, streamText } from "./text-stream.js";
export {
  type Attributes,
  rootElement,
  streamXml,
  XmlFault,
  type XmlHandler,
} from "./xml-stream.js";
