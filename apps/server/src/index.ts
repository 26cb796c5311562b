export { type MapOptions, writeMap } from "./files/write-map.js";
export type { ServerLimits } from "./http/setup.js";
export { checkServerOptions, type Server, type ServerOptions, startServer } from "./server.js";
