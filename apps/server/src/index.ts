export { type MapOptions, writeMap } from "@hierx/map";
export type { ServerLimits } from "./http/setup.js";
export { checkServerOptions, type Server, type ServerOptions, startServer } from "./server.js";
