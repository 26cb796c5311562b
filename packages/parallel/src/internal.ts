// For the other hierx packages. No promise is made about these.
export { answerCalls, type Caller, createCaller } from "./calls.js";
export { collectGarbage } from "./collect.js";
