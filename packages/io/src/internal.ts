// For the other hierx packages. No promise is made about these.
export { type Container, isFileChanged } from "./container/container.js";
export { Section, sectionsIn } from "./container/outline.js";
export { openContainer } from "./container/read.js";
