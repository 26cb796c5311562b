import type { IncomingMessage } from "node:http";
import type * as z from "zod";
import type { ErrorStatus } from "./errors.js";
import type { State } from "./state.js";

export interface Reply {
  status?: number;
  headers?: Record<string, string | number>;
  json?: unknown;
  body?: string | Uint8Array | AsyncIterable<string | Uint8Array> | readonly Uint8Array[];
}

export interface Call<Input, Body> {
  state: State;
  incoming: IncomingMessage;
  /** Replies early, for a handler that must clean up once all is sent or the client has gone. */
  send(reply: Reply): Promise<undefined>;
  /** The parameters of the path and of the query. */
  input: Input;
  body: Body;
  /** Aborted when the client goes away. */
  signal: AbortSignal;
}

/** One declaration serves the router, the checks on a request and the OpenAPI document. */
export interface Route<
  Input extends z.ZodObject = z.ZodObject,
  Body extends z.ZodType = z.ZodType,
> {
  name: string;
  method: "get" | "post" | "delete";
  /** With `{parameters}`. */
  path: string;
  summary: string;
  /** Needs no token. */
  open?: boolean;
  input?: Input;
  body?: Body;
  /** The media types of a body that the handler reads itself. */
  rawBody?: readonly string[];
  /** By status: what it means, and its JSON schema or its media types. */
  replies: Record<number, [meaning: string, content?: z.ZodType | readonly string[]]>;
  refusals?: ErrorStatus[];
  handle(call: Call<z.output<Input>, z.output<Body>>): Reply | Promise<Reply | undefined>;
}

export const route = <Input extends z.ZodObject, Body extends z.ZodType>(
  declaration: Route<Input, Body>,
): Route => declaration as unknown as Route;

export const pathParameters = (path: string): string[] =>
  [...path.matchAll(/\{(\w+)\}/g)].map((match) => match[1]);
