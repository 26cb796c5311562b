import * as z from "zod";
import type { ErrorStatus } from "./errors.js";
import { pathParameters, type Route } from "./route.js";
import { NAMED } from "./schemas.js";

const REFUSALS: Partial<Record<ErrorStatus, string>> = {
  400: "The request is wrong; the message says how.",
  401: "The token is missing or wrong.",
  403: "The Host or Origin is not allowed.",
  404: "There is no such thing, or it has been dropped from the cache.",
  413: "The body is too large.",
  415: "The body's type is not accepted.",
  429: "The server is full; try again after Retry-After seconds.",
  503: "The server is stopping.",
};

const reference = (name: string): string => `#/components/schemas/${name}`;

function content(of: z.ZodType | readonly string[]): object {
  if (!(of instanceof z.ZodType)) return Object.fromEntries(of.map((type) => [type, {}]));
  const [name] = Object.entries(NAMED).find(([, schema]) => schema === of) ?? [];
  return { "application/json": { schema: { $ref: reference(name as string) } } };
}

function parameters({ input, path }: Route): object[] {
  if (!input) return [];
  const { properties = {} } = z.toJSONSchema(input);
  return Object.entries(properties).map(([name, schema]) => ({
    name,
    in: pathParameters(path).includes(name) ? "path" : "query",
    required: !input.shape[name].safeParse(undefined).success,
    schema,
  }));
}

function operation(route: Route): object {
  const body = route.body ?? route.rawBody;
  const refusals: ErrorStatus[] = [400, 403, ...(route.refusals ?? [])];
  if (!route.open) refusals.push(401);
  if (body) refusals.push(413, 415);
  return {
    operationId: route.name,
    summary: route.summary,
    security: route.open ? [] : undefined,
    parameters: parameters(route),
    requestBody: body && { required: true, content: content(body) },
    responses: Object.fromEntries([
      ...Object.entries(route.replies).map(([status, [description, of]]) => [
        status,
        { description, content: of && content(of) },
      ]),
      ...refusals.map((status) => [
        status,
        { description: REFUSALS[status], content: content(NAMED.Failure) },
      ]),
    ]),
  };
}

export function openApiDocument(routes: readonly Route[]): object {
  const registry = z.registry<{ id: string }>();
  for (const [id, schema] of Object.entries(NAMED)) registry.add(schema, { id });
  // As inputs, replies allow further properties, which later versions may add.
  const { schemas } = z.toJSONSchema(registry, { uri: reference, io: "input" });
  for (const schema of Object.values(schemas)) {
    delete schema.$schema;
    delete schema.$id;
  }
  const paths: Record<string, object> = {};
  for (const route of routes) {
    paths[route.path] = { ...paths[route.path], [route.method]: operation(route) };
  }
  return {
    openapi: "3.1.0",
    info: {
      title: "hierx",
      version: "1",
      description: "Accessibility at every node of one model, with its error measured.",
      license: { name: "MIT", identifier: "MIT" },
    },
    security: [{}, { token: [] }],
    paths,
    components: { schemas, securitySchemes: { token: { type: "http", scheme: "bearer" } } },
  };
}
